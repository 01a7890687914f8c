// Tells an outage from an answer of the server.
import type { Fields } from '../core/input/values.js';
import { readError } from './outbox.js';
import type { Result } from './toolkit.js';

/** A base query's failure, in a shape that the outbox reads. */
export interface Failure {
  cause: unknown;
  response: { status: unknown; headers?: Fields };
  /** What `transformErrorResponse` has made of the cause. */
  transformed?: unknown;
}

/** With these, a gateway or a network speaks in the server's place. */
const OUTAGE_STATUSES = [408, 502, 503, 504];

const LOST = { status: 'FETCH_ERROR' };

const isPage = (data: unknown): boolean =>
  typeof data === 'string' && /^\s*<(!doctype html|html)/i.test(data);

export function failureIn({ data, error, meta }: Result): Failure | undefined {
  // A base query on axios gives a sign-in page as its data.
  if (!error)
    return isPage(data)
      ? { cause: { ...LOST, error: 'The answer was an HTML page.' }, response: LOST }
      : undefined;
  const { status, headers } = Object(Object(meta).response);
  // Such a base query has a `status` of `undefined` for a lost request.
  if (!status && 'status' in Object(error) && Object(error).status === undefined)
    return { cause: error, response: LOST };
  const retryAfter = headers?.get?.('Retry-After') ?? headers?.['retry-after'];
  return { cause: error, response: { status, headers: { 'Retry-After': retryAfter } } };
}

/** Whether the server has said that it does not have the row. */
export const isGone = (failure: unknown): boolean =>
  [404, 410].includes(readError(failure).status!);

export function isOutage(failure: unknown): boolean {
  const { status = 0, isTemporary } = readError(failure, globalThis.navigator?.onLine === false);
  return status >= 300 ? OUTAGE_STATUSES.includes(status) : isTemporary;
}
