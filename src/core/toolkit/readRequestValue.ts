// Tells the values of Redux Toolkit that stand for a failure from those that are a result.
import { type Fields, isPlainObject } from '../input/values.js';
import { Status, type Outcome } from '../kernel/outcome.js';
import { announce } from '../plan/announced.js';
import type { Scope } from '../plan/scope.js';
import { requestsOf, type RequestMeta } from './requestLog.js';

/** The outcome that a value with an `error` stands for, if it is a failed action, query or mutation. */
export function readRequestValue(scope: Scope, fields: Fields): Outcome | undefined {
  const { type, payload, meta, error } = fields as Fields & { meta?: RequestMeta };
  const failWith = (value: unknown): Outcome => ({
    status: Status.Failed,
    value: announce(scope, value),
  });
  const log = requestsOf(scope);
  const isFailedQuery = fields.isError && fields.status === 'rejected' && fields.requestId;
  if (isFailedQuery || log.isFailedMutation(fields)) return failWith(error);
  if (type === undefined) return undefined;
  if (log.isTurnedDown(fields)) return { status: Status.Succeeded, value: undefined };
  if (error === true) return failWith(payload === undefined ? fields : payload);
  return meta?.requestStatus ? failWith(meta.rejectedWithValue ? payload : error) : undefined;
}

/**
 * Whether this is the error of a request that its owner has aborted, as `resetApiState` does. The
 * `AbortError` of a `fetch` inside a request has a stack too.
 */
export function isAbortedRequest(error: unknown): boolean {
  return isPlainObject(error) && error.name === 'AbortError' && !error.stack;
}
