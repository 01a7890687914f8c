import { typeOf } from '../../core/input/values.js';
import { Status } from '../../core/kernel/outcome.js';
import { listenToStop } from '../../core/listen/stoppers.js';
import { announce } from '../../core/plan/announced.js';
import { build } from '../../core/plan/builder.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';
import type { BuiltStep, ResultOf, Step, UnknownAction } from '../../core/types/steps.js';
import { toMatcher, type Pattern } from './pattern.js';

function errorOf(action: UnknownAction): unknown {
  const { error, payload } = action;
  if (error === true) return payload === undefined ? action : payload;
  return error || action;
}

/**
 * Fails a step when a matching action is dispatched while the step runs. Use it for a thunk that
 * catches its own error and dispatches a failure action. An action from another caller matches too.
 *
 * @example
 * dispatch([failOn('LOGIN_FAILURE', logIn(form)), loadProfile()]);
 */
export function failOn<const S extends Step>(pattern: Pattern, step: S): BuiltStep<ResultOf<S>> {
  const matcher = toMatcher(pattern, 'failOn: pattern');
  const run = (scope: Scope, inner: Prepared): void => {
    listenToStop(scope, matcher, Status.Failed, (action) => announce(scope, errorOf(action)));
    scope.run(inner);
  };
  return build('failOn', step, run, typeOf(pattern));
}
