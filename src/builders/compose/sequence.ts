import { refuse } from '../../core/input/checks.js';
import { toThunk } from '../../core/plan/builder.js';
import type { Plan } from '../../core/plan/plan.js';
import { prepare } from '../../core/plan/prepare.js';
import type { BuiltStep, ResultOf, StepList } from '../../core/types/steps.js';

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
