import { build } from '../core/builder.js';
import { checkFunction } from '../core/input.js';
import { failures, ignore, Status } from '../core/outcome.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';

/**
 * Catches a failure, and runs the step that the handler returns. An abort is not caught.
 *
 * @example
 * dispatch([recover(loadAvatar(), () => showInitials()), openProfile()]);
 */
export function recover<const S extends Step, const Next extends Step | void = undefined>(
  step: S,
  handler?: (error: unknown) => Next,
): BuiltStep<ResultOf<S> | ResultOf<Next>>;
export function recover(step: Step, handler: (error: unknown) => unknown = ignore): unknown {
  checkFunction(handler, 'recover: handler');
  return build('recover', step, (scope, first) =>
    scope.attempt(first, failures, (value, status) => {
      if (status === Status.Succeeded) scope.succeed(value);
      else scope.become(scope.prepare(handler(value), 'recover: the returned step'));
    }),
  );
}
