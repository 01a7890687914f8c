import { createSlice, type PayloadAction } from '@reduxjs/toolkit';
import { chain, createFlow } from 'redux-orchestra';
import { useFlow } from 'redux-orchestra/react';
import { Card } from './Card';
import { useAppSelector } from './hooks';
import { request } from './request';

const NAMES = ['visitors', 'orders', 'returns'];

export const dashboard = createSlice({
  name: 'dashboard',
  initialState: { account: '', figures: [] as number[] },
  reducers: {
    named: (slice, { payload }: PayloadAction<string>) => ({ ...slice, account: payload }),
    started: (slice) => slice,
    loaded: (slice, { payload }: PayloadAction<number[]>) => ({ ...slice, figures: payload }),
    failed: (slice) => ({ ...slice, figures: [] }),
  },
});
const { named, started, loaded, failed } = dashboard.actions;

// #region flow
const load = createFlow('dashboard/load', () => [
  // First the account,
  chain(request<string>('GET', 'account'), (name) => named(name)),
  // and then the three figures together, as a group.
  { types: [started, loaded, failed], payload: NAMES.map((name) => request<number>('GET', name)) },
]);
// #endregion

export function Dashboard() {
  const run = useFlow(load);
  const { account, figures } = useAppSelector((state) => state.dashboard);
  return (
    <Card
      file="Dashboard.tsx"
      title="Dashboard"
      hint="One request, and then three together"
      status={run}
    >
      <p>{account || '…'}</p>
      <dl>
        {NAMES.map((name, index) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{figures[index]?.toLocaleString('en') ?? '–'}</dd>
          </div>
        ))}
      </dl>
      <button onClick={run.rerun}>Reload</button>
    </Card>
  );
}
