import type { BuiltStep, ParallelResult } from '../../core/types/steps.js';
import { gather, type ParallelOptions } from './gather.js';
import type { Steps } from './stepList.js';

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
