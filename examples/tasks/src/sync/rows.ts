import { createAction, createReducer, createSelector, isAnyOf } from '@reduxjs/toolkit';
import { selectPending } from 'redux-orchestra/durable';
import type { Change, Row, ShownRow } from '../types';
import { api } from './api';
import type { RootState } from './store';
import { create, edit, setPhoto } from './writes';

export const flows = [create, edit, setPhoto];
export const theirsTaken = createAction<Row>('row/theirsTaken');
const isSaved = isAnyOf(
  theirsTaken,
  ...flows.flatMap((flow) => [flow.success, flow.successElsewhere]),
);

/** The rows that writes have brought back. They show until the fetched board is as new. */
export const saved = createReducer({} as Record<string, Row>, (builder) => {
  builder.addMatcher(isSaved, (rows, { payload: row }) => {
    if (row.version > (rows[row.id]?.version ?? 0)) rows[row.id] = row;
  });
});

const unsent = flows.map((flow) => (state: RootState) => selectPending(state, flow));

/** The fetched board, with the saved rows on top, and the unsent writes on top of those. */
export const selectRows = createSelector(
  [api.endpoints.board.select(), (state: RootState) => state.saved, ...unsent],
  ({ data = { version: 0, rows: [] } }, saved, ...jobs) => {
    const rows: ShownRow[] = [];
    const put = (change: Change) => {
      let row = rows.find(({ id, localId }) => id === change.id || localId === change.id);
      if (!row) rows.push((row = { localId: `${change.id}`, ...change, jobs: [] } as ShownRow));
      return Object.assign(row, change, { id: row.id });
    };
    data.rows.forEach(put);
    for (const row of Object.values(saved)) if (row.version > data.version) put(row);
    for (const job of jobs.flat()) put(job.arg).jobs.push(job);
    // A fetch may bring a new row before its job has ended. With the local id, edits wait for that.
    for (const { arg } of jobs[flows.indexOf(create)]) put({ id: arg.id }).id = arg.id;
    return rows.sort((one, other) => one.createdAt - other.createdAt);
  },
);
