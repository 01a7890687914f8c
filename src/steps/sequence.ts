import { toThunk } from '../core/builder.js';
import { refuse } from '../core/input.js';
import type { Plan } from '../core/plan.js';
import { prepare } from '../core/prepare.js';
import type { BuiltStep, ResultOf, StepList } from '../core/types.js';

/**
 * Does what dispatching the array does. As a thunk, it keeps its type inside other thunks.
 *
 * @example
 * const user = await dispatch(sequence([opened(), fetchUser(id)]));
 */
export function sequence<const S extends StepList>(steps: S): BuiltStep<ResultOf<S>> {
  if (!Array.isArray(steps)) refuse('sequence: steps', 'an array', steps);
  return toThunk(prepare(steps, 0, 'sequence: steps') as Plan);
}
