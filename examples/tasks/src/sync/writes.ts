import { cancelJob, createDurableFlow, retryJob, stages } from 'redux-orchestra/durable';
import type { Change, ShownRow } from '../types';
import { write } from './api';

// Each row has its own queue, so its edits are neighbours, and can be merged.
const queue = ({ id }: Change) => `${id}`;

export const create = createDurableFlow(
  'row/create',
  (row: Change, { idempotencyKey }) => write('POST', 'rows', row, idempotencyKey),
  { queue, creates: (row) => `${row.id}`, serverId: (saved) => saved.id },
);

/** A delete is an edit too, with `isDeleted`. */
export const edit = createDurableFlow(
  'row/edit',
  (change: Change, { idempotencyKey }) =>
    write('PATCH', `rows/${change.id}`, change, idempotencyKey),
  { queue, merge: (older, newer) => ({ ...older, ...newer, version: older.version }) },
);

/** Two requests. Once the file is uploaded, a reload does not upload it again. */
export const setPhoto = createDurableFlow(
  'row/photo',
  stages<Change>()
    .add('upload', {
      run: ({ photo }, { idempotencyKey }) =>
        photo && write('POST', 'photos', photo, idempotencyKey),
    })
    .add('attach', {
      run: ({ id }, { idempotencyKey, results }) =>
        write('PATCH', `rows/${id}`, { photo: results.upload ?? null }, idempotencyKey),
    }),
  { queue: ({ id }) => `photo ${id}` },
);

export const heldJobs = ({ jobs }: ShownRow) => jobs.filter((job) => job.reason === 'held');

/** Sends the writes that the server has refused again, with a correction. */
export const resend = (row: ShownRow, fix: Partial<Change>) => [
  // Edits that wait behind a refused new row would otherwise overwrite the correction.
  row.jobs.some((job) => job.reason === 'blocked') && edit.enqueue({ id: row.id, ...fix }),
  ...heldJobs(row).map((job) =>
    retryJob(job.id, { arg: { ...(job.mergedArg ?? job.arg), ...fix } }),
  ),
];

export const drop = (row: ShownRow) => heldJobs(row).map((job) => cancelJob(job.id));
