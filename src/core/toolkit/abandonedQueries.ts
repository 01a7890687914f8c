// A query step that is stopped leaves its request running, since a hook may share it. A request is
// abandoned if a step has sent it, and no running step waits for it. A builder may abort those.
import type { Scope } from '../plan/scope.js';
import { nodeOf, waitingFor } from '../runtime/stepTree.js';
import { type QueryStep, requestsOf } from './requestLog.js';

const cacheKeyOf = ({ query }: QueryStep): unknown => query.queryCacheKey;

const runningIn = (scope: Scope): QueryStep[] =>
  Array.from(requestsOf(scope).querySteps).filter((step) => !step.scope.status);

/** The cache keys of the running query steps that this step waits for. */
export const cacheKeysInside = (scope: Scope): unknown[] =>
  runningIn(scope)
    .filter((step) => waitingFor([nodeOf(step.scope)]).has(nodeOf(scope)))
    .map(cacheKeyOf);

/**
 * Aborts all abandoned requests, or those with these cache keys. If there are any, it gives a promise
 * that resolves after their rejected actions.
 */
export function abortAbandoned(scope: Scope, cacheKeys?: unknown[]): Promise<unknown> | undefined {
  const log = requestsOf(scope);
  const awaited = new Set(runningIn(scope).map(cacheKeyOf));
  const abandoned = Array.from(log.querySteps).filter(
    (step) =>
      step.isOwn &&
      log.countOpen(step.query.requestId!) &&
      !awaited.has(cacheKeyOf(step)) &&
      (cacheKeys?.includes(cacheKeyOf(step)) ?? true),
  );
  for (const { query } of abandoned) query.abort!();
  return abandoned.length ? Promise.all(abandoned.map(({ ended }) => ended)) : undefined;
}
