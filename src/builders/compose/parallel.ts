import { checkCount, checkFunction, checkOptions } from '../../core/input/checks.js';
import { Status, valueOf } from '../../core/kernel/outcome.js';
import { toThunk } from '../../core/plan/builder.js';
import { CATCH_FAILURES_AND_ABORTS } from '../../core/plan/catches.js';
import { beginLimited } from '../../core/plan/limit.js';
import { dispatchFor } from '../../core/plan/operations.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';
import type { BuiltStep, ParallelResult, ResultOf } from '../../core/types/steps.js';
import { noteRejections } from './rejections.js';
import { planOfAll, type Steps } from './stepList.js';

export interface Progress {
  done: number;
  total: number;
}

export interface ParallelOptions {
  /** How many steps may run at once. Default: all. */
  concurrency?: number;
  /** Is called after each step. An action that it returns is dispatched. */
  onProgress?: (progress: Progress) => unknown;
}

export type SettledResult<S> = { -readonly [K in keyof S]: PromiseSettledResult<ResultOf<S[K]>> };

const toSettled = (value: unknown, status: Status): PromiseSettledResult<unknown> =>
  status === Status.Succeeded
    ? { status: 'fulfilled', value }
    : { status: 'rejected', reason: valueOf(status, value) };

function gather<T>(
  kind: 'parallel' | 'settled',
  steps: Steps,
  options: ParallelOptions = {},
): BuiltStep<T> {
  checkOptions(options, `${kind}: options`, { concurrency: checkCount, onProgress: checkFunction });
  const { concurrency = Infinity, onProgress } = options;

  const run = (scope: Scope, list: Prepared[], keys?: string[]): void => {
    const total = list.length;
    const results = new Array<unknown>(total);
    let done = 0;
    const finish = (): void => {
      if (kind === 'settled') noteRejections(scope, results as PromiseSettledResult<unknown>[]);
      scope.succeed(
        keys ? Object.fromEntries(keys.map((key, index) => [key, results[index]])) : results,
      );
    };
    const collect = (index: number, result: unknown): void => {
      free?.();
      results[index] = result;
      const isLast = ++done === total;
      const action = onProgress?.({ done, total });
      if (Object(action) === action && !scope.status) dispatchFor(scope, action);
      if (isLast) scope.resume(finish);
    };
    const begin = (index: number): void =>
      kind === 'parallel'
        ? scope.run(list[index], (result) => collect(index, result))
        : scope.run(
            list[index],
            (value, status) => collect(index, toSettled(value, status)),
            CATCH_FAILURES_AND_ABORTS,
          );

    const free = concurrency < total ? beginLimited(scope, total, concurrency, begin) : undefined;
    if (!total) finish();
    else if (!free) list.forEach((_, index) => begin(index));
  };
  return toThunk(planOfAll(kind, steps, run));
}

/**
 * Runs an array or a record of steps together. The first failure aborts the other steps, so use
 * `settled` to carry on past one.
 *
 * @example
 * await dispatch(parallel(files.map(upload), { concurrency: 3 }));
 */
export function parallel<const S extends Steps>(
  steps: S,
  options?: ParallelOptions,
): BuiltStep<ParallelResult<S>> {
  return gather('parallel', steps, options);
}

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
  return gather('settled', steps, options);
}
