// Tells the values of Redux Toolkit that stand for a failure from those that are a result.
import type { Fields } from '../input/values.js';
import { announce } from '../plan/lifecycle.js';
import type { Scope } from '../plan/scope.js';
import { stateOf } from '../plan/state.js';
import { REQUESTS, type RequestMeta } from './requestLog.js';

/** The value of a promise, as a result. It throws if the value stands for a failure. */
export function readValue(scope: Scope, value: unknown): unknown {
  const fields = value as (Fields & { meta?: RequestMeta }) | undefined;
  const error = fields?.error;
  if (!error) return value;
  const { type, payload, meta } = fields;
  // What a query resolves with. A mutation's bare `{ error }` cannot be told from data.
  if (fields.isError && fields.status === 'rejected' && fields.requestId) {
    throw announce(scope, error);
  }
  if (type === undefined) return value;
  if (stateOf(scope, REQUESTS)!.isTurnedDown(value)) return undefined;
  if (error === true) throw announce(scope, payload === undefined ? value : payload);
  if (meta?.requestStatus) throw announce(scope, meta.rejectedWithValue ? payload : error);
  return value;
}

/**
 * Whether this is the error of a request that its owner has aborted, as `resetApiState` does. The
 * `AbortError` of a `fetch` inside a request has a stack too.
 */
export function isAbortedRequest(error: unknown): boolean {
  const fields = Object(error) as Fields;
  return fields.name === 'AbortError' && Object.keys(fields).join() === 'name,message';
}
