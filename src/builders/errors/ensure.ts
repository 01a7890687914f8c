import { checkFunction } from '../../core/input/checks.js';
import { build } from '../../core/plan/builder.js';
import { becomeReturned } from '../../core/plan/operations.js';
import { Plan } from '../../core/plan/plan.js';
import type { BuiltStep, ResultOf, Step } from '../../core/types/steps.js';
import { Cleanups } from './cleanups.js';

/**
 * Runs the cleanup after the step, however it ends. The run settles after the cleanup.
 *
 * @example
 * dispatch(ensure([showSpinner(), save()], () => hideSpinner()));
 */
export function ensure<const S extends Step>(
  step: S,
  cleanup: () => Step | void,
): BuiltStep<ResultOf<S>> {
  checkFunction(cleanup, 'ensure: cleanup');
  const plan = new Plan('cleanup', (scope) => becomeReturned(scope, cleanup(), 'ensure'));
  return build('ensure', step, (scope, inner) => {
    const cleanups = new Cleanups(scope);
    cleanups.add(plan);
    scope.run(inner, (result) => cleanups.succeed(result));
  });
}
