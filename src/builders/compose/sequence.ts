import { refuse } from '../../core/input/checks.js';
import { toThunk } from '../../core/plan/builder.js';
import type { Plan } from '../../core/plan/plan.js';
import { prepare } from '../../core/plan/prepare.js';
import type { BuiltStep, ResultOf, StepList } from '../../core/types/steps.js';

/**
 * Runs steps in order, as dispatching the array does. Unlike an array, it stays a sequence inside
 * another array, and keeps its type in a variable or a thunk.
 *
 * @example
 * const user = await dispatch(sequence([opened(), fetchUser(id)]));
 */
export function sequence<const S extends StepList>(steps: S): BuiltStep<ResultOf<S>> {
  if (!Array.isArray(steps)) refuse('sequence: steps', 'an array', steps);
  return toThunk(prepare(steps, 0, 'sequence: steps') as Plan);
}
