import { build } from '../core/builder.js';
import { checkFunction } from '../core/input.js';
import type { RegisteredState } from '../core/register.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';

/**
 * Skips the step unless the test holds when its turn comes.
 *
 * @example
 * dispatch([when((state: State) => !state.user, signIn()), openInbox()]);
 */
export function when<const S extends Step, State = RegisteredState>(
  test: (state: State) => boolean,
  step: S,
): BuiltStep<ResultOf<S> | undefined> {
  checkFunction(test, 'when: test');
  return build('when', step, (scope, inner) =>
    scope.become(test(scope.store.getState() as State) ? inner : undefined),
  );
}
