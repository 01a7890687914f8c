import { build } from '../core/builder.js';
import { checkTime } from '../core/input.js';
import type { Prepared } from '../core/plan.js';
import type { Scope } from '../core/scope.js';
import { labelAround } from '../core/tree.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { TimeoutError } from './timeoutError.js';
import { setTimer } from './timer.js';

/**
 * Aborts the step and fails with `TimeoutError` if it takes longer than `ms` from its turn.
 *
 * @example
 * dispatch(timeout(5000, fetchUser(id)));
 */
export function timeout<const S extends Step>(ms: number, step: S): BuiltStep<ResultOf<S>> {
  checkTime(ms, 'timeout: ms');
  const run = (scope: Scope, inner: Prepared): void => {
    const fail = (): void =>
      scope.fail(new TimeoutError(ms, labelAround(scope, ['flow', 'group'])));
    scope.defer(setTimer(ms, fail));
    scope.run(inner);
  };
  return build('timeout', step, run, `${ms} ms`);
}
