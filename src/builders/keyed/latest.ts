import { checkString, checkTime } from '../../core/input/checks.js';
import { abortStep } from '../../core/plan/operations.js';
import { prepare } from '../../core/plan/prepare.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';
import type { BuiltStep, ResultOf, Step } from '../../core/types/steps.js';
import { delay } from '../time/delay.js';
import { buildKeyed, enter, type Entry } from './keys.js';

/** The newest step under a key. Those before it have all been aborted. */
interface Newest {
  scope: Scope;
  /** Set while it waits for the older ones to end. */
  wake: (() => void) | undefined;
}

function runLatest(scope: Scope, step: Prepared, entry: Entry<Newest>): void {
  const older = entry.own;
  const own: Newest = (entry.own = { scope, wake: undefined });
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
  abortStep(older.scope, 'superseded');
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
  ms = checkTime(ms, 'debounce: ms');
  // Prepared here, an array stays a sequence, and an error names this builder.
  const steps = [delay(ms), prepare(step, 2, 'debounce: step')];
  return buildKeyed('latest', key, steps, runLatest);
}
