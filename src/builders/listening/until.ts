import { checkFunction } from '../../core/input/checks.js';
import { listen } from '../../core/listen/actionBus.js';
import { toThunk } from '../../core/plan/builder.js';
import { Plan } from '../../core/plan/plan.js';
import type { Scope, Store } from '../../core/plan/scope.js';
import type { RegisteredState } from '../../core/types/register.js';
import type { BuiltStep, Skipped } from '../../core/types/steps.js';
import { checkSynchronous } from './checkSynchronous.js';

/**
 * Waits until a selector gives a truthy value. It looks when the flow reaches it, and then after
 * each action. The selector has to be synchronous.
 *
 * @example
 * const user = await dispatch(until((state: State) => state.user));
 */
export function until<T, State = RegisteredState>(
  select: (state: State) => T,
): BuiltStep<Exclude<T, Skipped>> {
  checkFunction(select, 'until: select');
  const read = (store: Store): unknown => {
    const value = select(store.getState() as State);
    checkSynchronous(value, 'until: select');
    return value;
  };
  const run = (scope: Scope): void => {
    const hear = (value: unknown): void => scope.succeed(value);
    const value = read(scope.store);
    if (value) hear(value);
    else listen(scope, { test: (_, store) => read(store), hear });
  };
  return toThunk(new Plan('until', run, undefined, select.name));
}
