import { createSlice, type PayloadAction } from '@reduxjs/toolkit';
import { useEffect } from 'react';
import { latest, recover, track } from 'redux-orchestra';
import { useRun, useStatus } from 'redux-orchestra/react';
import { Card } from './Card';
import { useAppSelector } from './hooks';
import { request } from './request';

const NAMES = ['visitors', 'orders', 'returns'];

export const dashboard = createSlice({
  name: 'dashboard',
  initialState: [] as number[],
  reducers: {
    started: (figures) => figures,
    loaded: (_, { payload }: PayloadAction<number[]>) => payload,
    failed: () => [],
  },
});
const { started, loaded, failed } = dashboard.actions;

// #region flow
const group = {
  types: [started, loaded, failed],
  payload: NAMES.map((name) => request<number>('GET', 'metric', { name })),
};
// The status shows a failure, so `recover` keeps the run from rejecting as well.
const load = recover(track('dashboard', latest('dashboard', group)));
// #endregion

export function Dashboard() {
  const run = useRun();
  const figures = useAppSelector((state) => state.dashboard);
  useEffect(() => void run(load), [run]);
  return (
    <Card
      file="Dashboard.tsx"
      title="Dashboard"
      hint="Three requests in one group"
      status={useStatus('dashboard')}
    >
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
