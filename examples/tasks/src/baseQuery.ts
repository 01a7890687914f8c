import { fetchBaseQuery } from '@reduxjs/toolkit/query';
import { idempotencyKeyOf } from 'redux-orchestra/query';
import { type Session, sessionEnded } from './session';

const fetchQuery = fetchBaseQuery({
  baseUrl: 'api',
  timeout: 20_000,
  prepareHeaders(headers, api) {
    const key = idempotencyKeyOf(api);
    if (key) headers.set('Idempotency-Key', key);
    headers.set(
      'Authorization',
      `Bearer ${(api.getState() as { session: Session }).session.token}`,
    );
  },
});

/** An ended session counts as an outage, so the lists stay, and writes wait for the next sign-in. */
export const baseQuery: typeof fetchQuery = async (args, api, options) => {
  const result = await fetchQuery(args, api, options);
  if (result.error?.status !== 401) return result;
  api.dispatch(sessionEnded(result.meta?.request.headers.get('Authorization')));
  return { error: { status: 'FETCH_ERROR', error: 'The session has ended.' } };
};
