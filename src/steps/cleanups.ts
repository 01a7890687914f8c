import type { Plan } from '../core/plan.js';
import type { Scope } from '../core/scope.js';

/**
 * Runs the cleanups in a list, last first and safe from abort, once the step has stopped. To succeed,
 * call the function that this gives: the step then goes on running until the cleanups are through,
 * so that one which fails makes it fail.
 */
export function cleanUpWith(scope: Scope, cleanups: Plan[]): (result?: unknown) => void {
  const finish = (result?: unknown): void => {
    const cleanup = cleanups.pop();
    if (cleanup) scope.shield(cleanup, () => finish(result));
    else scope.succeed(result);
  };
  scope.defer(() => finish());
  return finish;
}
