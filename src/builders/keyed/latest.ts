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
  // The microtask lets the steps around the one that has left end first.
  enter(scope, entry, () => entry.own!.wake && Promise.resolve().then(entry.own!.wake));
  if (!older) return scope.run(step);

  let hasBegun = false;
  const begin = (): void => {
    if (hasBegun) return;
    hasBegun = entry.scopes.size === 1;
    own.wake = hasBegun ? undefined : () => scope.resume(begin);
    if (hasBegun) scope.run(step);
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
