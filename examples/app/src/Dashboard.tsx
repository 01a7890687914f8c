import { createSlice, type PayloadAction } from '@reduxjs/toolkit';
import { useEffect } from 'react';
import { chain, latest, recover, track } from 'redux-orchestra';
import { useRun, useStatus } from 'redux-orchestra/react';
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
const account = chain(request<string>('GET', 'account'), (name) => named(name));
const figures = {
  types: [started, loaded, failed],
  payload: NAMES.map((name) => request<number>('GET', name)),
};
// First the account, and then the three figures together.
const steps = [account, figures] as const;
// The status shows a failure, so `recover` keeps the run from rejecting as well.
const load = recover(track('dashboard', latest('dashboard', steps)));
// #endregion

export function Dashboard() {
  const run = useRun();
  const { account, figures } = useAppSelector((state) => state.dashboard);
  useEffect(() => void run(load), [run]);
  return (
    <Card
      file="Dashboard.tsx"
      title="Dashboard"
      hint="One request, and then three together"
      status={useStatus('dashboard')}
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
      <button onClick={() => run(load)}>Reload</button>
    </Card>
  );
}
