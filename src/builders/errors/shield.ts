import { build } from '../../core/plan/builder.js';
import { SHIELDED } from '../../core/plan/catches.js';
import type { BuiltStep, ResultOf, Step } from '../../core/types/steps.js';

/**
 * Lets a step finish once it has started. An abort from outside waits for it, so put a `timeout`
 * inside a step that can stall.
 *
 * @example
 * dispatch(debounce('draft', 500, shield(saveDraft(text))));
 */
export function shield<const S extends Step>(step: S): BuiltStep<ResultOf<S>> {
  return build('shield', step, (scope, inner) =>
    scope.run(inner, (value, status) => scope.end(status, value), SHIELDED),
  );
}
