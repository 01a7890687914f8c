import { toThunk } from '../core/builder.js';
import type { Frame } from '../core/frame.js';
import { checkCount, checkFunction, checkOptions, refuse } from '../core/input.js';
import { Status, valueOf } from '../core/outcome.js';
import { startAll } from '../core/parallel.js';
import { Plan, type Prepared } from '../core/plan.js';
import { prepareList, Within } from '../core/prepare.js';
import type { BuiltStep, ParallelResult, ResultOf, Step } from '../core/types.js';

type Steps = readonly Step[] | { readonly [key: string]: Step };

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

function gather<T>(
  kind: 'parallel' | 'settled',
  steps: Steps,
  options: ParallelOptions = {},
): BuiltStep<T> {
  checkOptions(options, `${kind}: options`, { concurrency: checkCount, onProgress: checkFunction });
  const { concurrency, onProgress } = options;
  const place = `${kind}: steps`;
  const isRecord = {}.toString.call(steps) === '[object Object]';
  if (!isRecord && !Array.isArray(steps)) refuse(place, 'an array or a record', steps);
  const keys = isRecord ? Object.keys(steps) : undefined;

  const run = (frame: Frame, list: Prepared[]): void => {
    const total = list.length;
    const results = new Array<unknown>(total);
    let done = 0;
    const finish = (): void =>
      frame.end(
        Status.Succeeded,
        keys ? Object.fromEntries(keys.map((key, index) => [key, results[index]])) : results,
      );

    frame.catches = kind === 'settled';
    frame.onChild = (status, value, index) => {
      if (frame.catches) {
        value =
          status === Status.Succeeded
            ? { status: 'fulfilled', value }
            : { status: 'rejected', reason: valueOf(status, value) };
      } else if (status !== Status.Succeeded) {
        return frame.end(status, value);
      }
      results[index] = value;
      const isLast = ++done === total;
      const action = onProgress?.({ done, total });
      if (Object(action) === action && !frame.status) frame.runtime.dispatch(action);
      if (isLast) finish();
    };
    if (total) startAll(frame, list, concurrency);
    else finish();
  };
  const list = keys ? Object.values(steps) : (steps as Step[]);
  const plan = new Plan(kind, run);
  plan.body = prepareList(plan, list, 0, place, Within.Other, keys);
  return toThunk(plan);
}

/**
 * Runs an array or a record of steps together. The result has the same shape.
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
 * Like `parallel`, but no failure stops it. The results are those of `Promise.allSettled`.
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
