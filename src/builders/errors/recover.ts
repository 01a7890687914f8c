import { checkFunction } from '../../core/input/checks.js';
import { ignore } from '../../core/input/values.js';
import { Status } from '../../core/kernel/outcome.js';
import { build } from '../../core/plan/builder.js';
import { CATCH_FAILURES } from '../../core/plan/catches.js';
import type { BuiltStep, CallbackResult, ResultOf, Step } from '../../core/types/steps.js';
import { becomeReturned } from '../callbacks/returned.js';

/**
 * Catches a step's failure, and runs the step that the handler returns. An abort is not caught.
 *
 * @example
 * dispatch([recover(loadAvatar(), () => showInitials()), openProfile()]);
 */
export function recover<const S extends Step, const Next extends CallbackResult = undefined>(
  step: S,
  handler?: (error: unknown) => Next,
): BuiltStep<ResultOf<S> | ResultOf<Next>>;
export function recover(step: Step, handler: (error: unknown) => unknown = ignore): unknown {
  checkFunction(handler, 'recover: handler');
  return build('recover', step, (scope, first) =>
    scope.run(
      first,
      (value, status) => {
        if (status === Status.Succeeded) scope.succeed(value);
        else becomeReturned(scope, handler(value), 'recover');
      },
      CATCH_FAILURES,
    ),
  );
}
