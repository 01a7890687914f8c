import { createSlice } from '@reduxjs/toolkit';
import { createFlow, debounce } from 'redux-orchestra';
import { useRun, useStatus } from 'redux-orchestra/react';
import { Card } from './Card';
import { useAppSelector } from './hooks';
import { request } from './request';

// #region flow
const find = createFlow('search/find', (query: string) =>
  debounce('search', 200, query ? request<string[]>('GET', 'search', { query }) : null),
);
// #endregion

export const search = createSlice({
  name: 'search',
  initialState: { matches: undefined as string[] | undefined },
  reducers: {},
  extraReducers: (builder) => {
    builder
      .addCase(find.success, (_, { payload }) => ({ matches: payload }))
      .addCase(find.error, () => ({ matches: undefined }));
  },
});

export function Search() {
  const run = useRun();
  const { matches } = useAppSelector((state) => state.search);
  return (
    <Card
      file="Search.tsx"
      title="Type-ahead search"
      hint="Only the newest answer counts"
      status={useStatus(find)}
    >
      <input
        type="search"
        aria-label="Find a city"
        placeholder="Find a city, such as San…"
        onChange={(event) => run(find(event.target.value.trim()))}
      />
      {matches?.length === 0 && <p className="hint">No city matches.</p>}
      <ul>
        {matches?.map((city) => (
          <li key={city}>{city}</li>
        ))}
      </ul>
    </Card>
  );
}
