import { build, continueWith } from '../core/builder.js';
import { checkFunction } from '../core/input.js';
import { Status } from '../core/outcome.js';
import { start } from '../core/start.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';

export interface ChainContext<State = unknown> {
  getState: () => State;
}

/**
 * Hands a step's result to a function, and runs the step that it returns.
 *
 * @example
 * dispatch(chain(fetchUser(id), (user) => fetchTeam(user.teamId)));
 */
export function chain<const S extends Step, const Next extends Step | void, State = unknown>(
  step: S,
  next: (result: ResultOf<S>, context: ChainContext<State>) => Next,
): BuiltStep<ResultOf<Next>> {
  checkFunction(next, 'chain: next');
  return build('chain', step, (frame, first) => {
    const context = { getState: frame.runtime.getState as () => State };
    frame.onChild = (status, value) => {
      if (status !== Status.Succeeded) frame.end(status, value);
      else continueWith(frame, next(value as ResultOf<S>, context), 'chain');
    };
    start(first, frame);
  });
}
