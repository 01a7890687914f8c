import { checkFunction } from '../../core/input/checks.js';
import { build } from '../../core/plan/builder.js';
import { Plan } from '../../core/plan/plan.js';
import type { BuiltStep, CallbackResult, ResultOf, Step } from '../../core/types/steps.js';
import { becomeReturned } from '../callbacks/returned.js';
import { Cleanups } from './cleanups.js';

/**
 * Runs a cleanup after a step, however the step ends. An abort does not stop the cleanup and the
 * run waits for it, so put a `timeout` inside a cleanup that can stall.
 *
 * @example
 * dispatch(ensure([showSpinner(), save()], () => hideSpinner()));
 */
export function ensure<const S extends Step>(
  step: S,
  cleanup: () => CallbackResult,
): BuiltStep<ResultOf<S>> {
  checkFunction(cleanup, 'ensure: cleanup');
  const plan = new Plan('cleanup', (scope) => becomeReturned(scope, cleanup(), 'ensure'));
  return build('ensure', step, (scope, inner) => {
    const cleanups = new Cleanups(scope);
    cleanups.add(plan);
    scope.run(inner, (result) => cleanups.succeed(result));
  });
}
