import { build } from '../core/builder.js';
import { checkTime } from '../core/input.js';
import type { Prepared } from '../core/plan.js';
import type { Scope } from '../core/scope.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { setTimer } from './timer.js';

/**
 * What `timeout` fails with.
 *
 * @example
 * run.catch((error) => error.name === 'TimeoutError' && dispatch(showSlowNetwork()));
 */
export class TimeoutError extends Error {
  override name = 'TimeoutError';

  constructor(ms: number) {
    super(`Timed out after ${ms} ms`);
  }
}

/**
 * Aborts the step and fails with `TimeoutError` if it takes longer than `ms` from its turn.
 *
 * @example
 * dispatch(timeout(5000, fetchUser(id)));
 */
export function timeout<const S extends Step>(ms: number, step: S): BuiltStep<ResultOf<S>> {
  checkTime(ms, 'timeout: ms');
  const run = (scope: Scope, inner: Prepared): void => {
    scope.defer(setTimer(ms, () => scope.fail(new TimeoutError(ms))));
    scope.run(inner);
  };
  return build('timeout', step, run, `${ms} ms`);
}
