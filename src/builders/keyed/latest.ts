import { abortStep } from '../../core/plan/operations.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';
import type { BuiltStep, ResultOf, Step } from '../../core/types/steps.js';
import { buildKeyed, enter, type Entry } from './keys.js';

/** The newest step under a key. Those before it have all been aborted, but for one that is spared. */
export interface Newest {
  scope: Scope;
  /** Set while it waits for the older ones to end. */
  wake: (() => void) | undefined;
  /** A step that `maxWait` or `flush` has started. A newer `debounce` leaves it to finish. */
  spared: Scope | undefined;
}

/** Aborts the older steps under the key, and runs this one when they have all ended. */
export function supersede(
  scope: Scope,
  step: Prepared,
  entry: Entry<Newest>,
  spares?: boolean,
): void {
  const older = entry.own;
  const own: Newest = (entry.own = {
    scope,
    wake: undefined,
    spared: spares ? older?.spared : undefined,
  });
  enter(scope, entry, () => entry.own!.wake?.());
  if (!older) return scope.run(step);

  const begin = (): void => {
    own.wake = undefined;
    if (entry.scopes.size === 1) return scope.run(step);
    // The promise lets the steps around the one that has left end first. And since it is this step's
    // own, the step begins in its own caller's async context.
    void new Promise<void>((wake) => (own.wake = wake)).then(() => scope.resume(begin));
  };
  if (older.scope !== own.spared) abortStep(older.scope, 'superseded');
  if (older.spared && !spares) abortStep(older.spared, 'superseded');
  scope.resume(begin);
}

/**
 * Aborts whatever runs under the key, and starts the step once that has ended. The steps around the
 * aborted one are aborted too.
 *
 * @example
 * dispatch(latest('search', search(query)));
 */
export function latest<const S extends Step>(key: string, step: S): BuiltStep<ResultOf<S>> {
  return buildKeyed('latest', key, step, supersede);
}
