import { isPlainObject } from '../core/input/values.js';

// A try puts the function that gives its key on the base query's `api`, and on the request. A spread
// keeps a symbol, and JSON drops it. So a wrapper's copy of the request has the key, and its request
// for a token has none.

const GET_KEY = /* @__PURE__ */ Symbol.for('redux-orchestra/idempotencyKey');

type GetKey = () => string;

export const attachKey = <T extends object>(target: T, getKey: GetKey): T =>
  Object.assign(target, { [GET_KEY]: getKey });

export const requestWithKey = (request: unknown, getKey: GetKey): unknown =>
  isPlainObject(request) ? attachKey({ ...request }, getKey) : request;

/**
 * Gives the idempotency key of the write that is being sent, and `undefined` for any other request.
 * Pass it the `api` of `prepareHeaders` or of a `queryFn`, or the `args` of a base query.
 *
 * @example
 * prepareHeaders(headers, api) {
 *   const key = idempotencyKeyOf(api);
 *   if (key) headers.set('Idempotency-Key', key);
 * }
 */
export function idempotencyKeyOf(source: unknown): string | undefined {
  // The `api` of `prepareHeaders` has the request as `arg`.
  return (Object(source)[GET_KEY] ?? Object(Object(source).arg)[GET_KEY])?.();
}

export const missingKeyError = (endpoint: string): TypeError =>
  new TypeError(
    `redux-orchestra: ${endpoint} has not asked for its idempotency key, so it is never retried by itself. Begin prepareHeaders(headers, api) with: const key = idempotencyKeyOf(api); if (key) headers.set('Idempotency-Key', key);`,
  );
