import { checkFunction } from '../../core/input/checks.js';
import { build } from '../../core/plan/builder.js';
import { become, withAnswer } from '../../core/plan/operations.js';
import type { RegisteredState } from '../../core/types/register.js';
import type { BuiltStep, ResultOf, Step } from '../../core/types/steps.js';

/**
 * Runs a step only if a test holds when the flow gets there. A skipped step counts as a success, so
 * put `when` around a named flow, not inside it.
 *
 * @example
 * dispatch([when((state: State) => !state.user, signIn()), openInbox()]);
 */
export function when<const S extends Step, State = RegisteredState>(
  test: (state: State) => boolean | PromiseLike<boolean>,
  step: S,
): BuiltStep<ResultOf<S> | undefined> {
  checkFunction(test, 'when: test');
  return build('when', step, (scope, inner) =>
    withAnswer(scope, test(scope.store.getState() as State), (holds) =>
      become(scope, holds ? inner : undefined),
    ),
  );
}
