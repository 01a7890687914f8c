import { Status, valueOf } from '../../core/kernel/outcome.js';
import { CATCH_FAILURES_AND_ABORTS } from '../../core/plan/catches.js';
import type { BuiltStep, ResultOf } from '../../core/types/steps.js';
import { gather, type ParallelOptions } from './gather.js';
import { noteRejections } from './rejections.js';
import type { Steps } from './stepList.js';

export type SettledResult<S> = { -readonly [K in keyof S]: PromiseSettledResult<ResultOf<S[K]>> };

const toSettled = (value: unknown, status: Status): PromiseSettledResult<unknown> =>
  status === Status.Succeeded
    ? { status: 'fulfilled', value }
    : { status: 'rejected', reason: valueOf(status, value) };

/**
 * Like `parallel`, but no failure stops it. Each result has the shape that `Promise.allSettled`
 * gives, so look at its `status`.
 *
 * @example
 * const { news, stocks } = await dispatch(settled({ news: loadNews(), stocks: loadStocks() }));
 */
export function settled<const S extends Steps>(
  steps: S,
  options?: ParallelOptions,
): BuiltStep<SettledResult<S>> {
  return gather('settled', steps, options, {
    options: CATCH_FAILURES_AND_ABORTS,
    toEntry: toSettled,
    onEntries: noteRejections,
  });
}
