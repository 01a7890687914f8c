import { checkFunction } from '../../core/input/checks.js';
import { listen } from '../../core/listen/actionBus.js';
import { toThunk } from '../../core/plan/builder.js';
import { Plan } from '../../core/plan/plan.js';
import type { Scope } from '../../core/plan/scope.js';
import type { RegisteredState } from '../../core/types/register.js';
import type { BuiltStep, Skipped } from '../../core/types/steps.js';

/**
 * Gives the first truthy value of a selector. It looks at its turn, and then after each action.
 *
 * @example
 * const user = await dispatch(until((state: State) => state.user));
 */
export function until<T, State = RegisteredState>(
  select: (state: State) => T,
): BuiltStep<Exclude<T, Skipped>> {
  checkFunction(select, 'until: select');
  const run = (scope: Scope): void => {
    const hear = (value: unknown): void => scope.succeed(value);
    const value = select(scope.store.getState() as State);
    if (value) hear(value);
    else listen(scope, { test: (_, state) => select(state as State), role: 'once', hear });
  };
  return toThunk(new Plan('until', run, undefined, select.name));
}
