import { createApi, fetchBaseQuery, type FetchArgs } from '@reduxjs/toolkit/query/react';
import type { Board, Row, Session } from '../types';

export const api = createApi({
  baseQuery: fetchBaseQuery({
    baseUrl: 'api',
    prepareHeaders(headers, { getState }) {
      headers.set('Authorization', `Bearer ${(getState() as { session: Session }).session.token}`);
    },
  }),
  refetchOnFocus: true,
  refetchOnReconnect: true,
  endpoints: (build) => ({
    board: build.query<Board, void>({ query: () => 'board' }),
    write: build.mutation<Row, FetchArgs>({ query: (request) => request }),
  }),
});

export function write(method: string, url: string, body: unknown, key: string) {
  const request = { method, url, body, headers: { 'Idempotency-Key': key } };
  return api.endpoints.write.initiate(request, { track: false });
}
