import type { ChainContext } from '../types/register.js';
import { prepareIn } from './operations.js';
import { Plan } from './plan.js';
import type { Prepared, Scope } from './scope.js';

/**
 * Gives the function that makes a step for each value. If the user's callback throws, or returns no
 * step, that is a step which fails.
 */
export function stepMaker(
  scope: Scope,
  toStep: (value: never, context: ChainContext<never>) => unknown,
  place: string,
): (value: unknown) => Prepared {
  const context = { getState: scope.store.getState as () => never };
  return (value) => {
    try {
      return prepareIn(scope, toStep(value as never, context), place);
    } catch (error) {
      return new Plan('callback', (own) => own.fail(error));
    }
  };
}
