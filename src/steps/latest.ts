import { checkString, checkTime } from '../core/input.js';
import type { Prepared } from '../core/plan.js';
import { prepare } from '../core/prepare.js';
import type { Scope } from '../core/scope.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { delay } from './delay.js';
import { abortAll, buildKeyed, enter, type Entry } from './keys.js';

/** The entry's own state starts the step that waits for the older ones to end. */
function runLatest(scope: Scope, step: Prepared, entry: Entry<() => void>): void {
  const older = entry.scopes.size ? Array.from(entry.scopes) : undefined;
  // The microtask lets the steps around the one that has left end first.
  enter(scope, entry, () => entry.own && Promise.resolve().then(entry.own));
  if (!older) return scope.run(step);

  let hasBegun = false;
  const begin = (): void => {
    if (hasBegun) return;
    hasBegun = entry.scopes.size === 1;
    entry.own = hasBegun ? undefined : () => scope.resume(begin);
    if (hasBegun) scope.run(step);
  };
  entry.own = undefined;
  abortAll(older, 'superseded');
  scope.resume(begin);
}

/**
 * Aborts the run under the key, and starts the step once that one has ended.
 *
 * @example
 * dispatch(latest('search', search(query)));
 */
export function latest<const S extends Step>(key: string, step: S): BuiltStep<ResultOf<S>> {
  return buildKeyed('latest', key, step, runLatest);
}

/**
 * Like `latest`, with which it shares its keys, but starts the step after `ms` of quiet.
 *
 * @example
 * dispatch(debounce('search', 200, search(query)));
 */
export function debounce<const S extends Step>(
  key: string,
  ms: number,
  step: S,
): BuiltStep<ResultOf<S>> {
  checkString(key, 'debounce: key');
  checkTime(ms, 'debounce: ms');
  // Prepared here, an array stays a sequence, and an error names this builder.
  const steps = [delay(ms), prepare(step, 2, 'debounce: step')];
  return buildKeyed('latest', key, steps, runLatest);
}
