import { toThunk } from '../core/builder.js';
import { Plan } from '../core/plan.js';
import type { Scope } from '../core/scope.js';
import type { BuiltStep } from '../core/types.js';
import { followWork, someWork } from '../core/work.js';

function runIdle(scope: Scope): void {
  followWork(scope, (isSettled) => {
    if (isSettled && !someWork(scope, (_, onlyWatches, isAsking) => !onlyWatches && !isAsking)) {
      scope.succeed();
    }
  });
}

/**
 * Waits until the store has no other work, including what that work sets off.
 *
 * @example
 * await dispatch([opened(), idle()]);
 */
export function idle(): BuiltStep<undefined> {
  return toThunk(new Plan('idle', runIdle));
}
