import { checkString } from '../../core/input/checks.js';
import { toThunk } from '../../core/plan/builder.js';
import { waitOn } from '../../core/plan/operations.js';
import { Plan } from '../../core/plan/plan.js';
import type { Scope } from '../../core/plan/scope.js';
import type { BuiltStep } from '../../core/types/steps.js';
import { entriesUnder, isInside, type Entry } from './keys.js';

/** Calls `then` once the steps that are under the entry now have left it. */
function whenLeft(scope: Scope, entry: Entry, then: () => void): void {
  const pending = new Set(entry.scopes);
  let hurried = entry.waiting?.scope;
  const onLeave = (left: Scope): void => {
    // A newer call has taken over the wait, and with it the edit that was to be saved.
    if (left === hurried && entry.waiting?.isHurried) pending.add((hurried = entry.waiting.scope));
    if (pending.delete(left) && !pending.size) then();
  };
  const listeners = (entry.onLeave ??= new Set()).add(onLeave);
  scope.defer(() => listeners.delete(onLeave));
}

function runFlush(scope: Scope, key: string): void {
  const entries = entriesUnder(scope, key).filter(({ scopes }) => scopes.size);
  const awaited = entries.some((entry) => isInside(scope, entry)) ? [] : entries;
  let left = awaited.length;
  // These microtasks let the steps around the last one go on first, also behind an `await`.
  const finish = (): void => waitOn(scope, Promise.resolve().then().then(), () => scope.succeed());
  for (const entry of awaited) whenLeft(scope, entry, () => --left || finish());
  for (const entry of entries) entry.waiting?.hurry();
  if (!awaited.length) scope.succeed();
}

/**
 * Starts the step that waits under a key in a `debounce` or a trailing `throttle`, and waits until
 * everything under the key has ended. It gives `undefined` even if that step fails.
 *
 * @example
 * dispatch([flush('draft'), cancelAll(), signedOut()]);
 */
export function flush(key: string): BuiltStep<undefined> {
  checkString(key, 'flush: key');
  return toThunk(new Plan('flush', runFlush, key, key));
}
