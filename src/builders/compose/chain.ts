import { checkFunction } from '../../core/input/checks.js';
import { DEV } from '../../core/input/mode.js';
import { build } from '../../core/plan/builder.js';
import type { ChainContext, RegisteredState } from '../../core/types/register.js';
import type { BuiltStep, CallbackResult, ResultOf, Step } from '../../core/types/steps.js';
import { noteResultTaken } from '../../diagnostics/missedFailures.js';
import { becomeReturned } from '../callbacks/returned.js';

/**
 * Hands a step's result to a function, and runs the step that the function returns. A returned
 * array is a sequence: use `parallel` to run its steps together.
 *
 * @example
 * dispatch(chain(fetchUser(id), (user) => fetchTeam(user.teamId)));
 */
export function chain<
  const S extends Step,
  const Next extends CallbackResult,
  State = RegisteredState,
>(
  step: S,
  next: (result: ResultOf<S>, context: ChainContext<State>) => Next,
): BuiltStep<ResultOf<Next>> {
  checkFunction(next, 'chain: next');
  return build('chain', step, (scope, first) => {
    const context = { getState: scope.store.getState as () => State };
    scope.run(first, (result) => {
      if (DEV) noteResultTaken(scope);
      becomeReturned(scope, next(result as ResultOf<S>, context), 'chain');
    });
  });
}
