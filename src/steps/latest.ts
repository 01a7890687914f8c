import type { Frame } from '../core/frame.js';
import { checkString, checkTime } from '../core/input.js';
import type { Prepared } from '../core/plan.js';
import { prepare } from '../core/prepare.js';
import { start } from '../core/start.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { delay } from './delay.js';
import { abortAll, buildKeyed, enter, type Entry } from './keys.js';

/** The entry's own state starts the step that waits for the older ones to end. */
function runLatest(frame: Frame, step: Prepared, entry: Entry<() => void>): void {
  const older = entry.frames.size ? [...entry.frames] : undefined;
  // The microtask lets the steps around the one that has left end first.
  enter(frame, entry, () => entry.own && Promise.resolve().then(entry.own));
  if (!older) return start(step, frame);

  const begin = (): void => {
    if (entry.own !== begin || entry.frames.size > 1) return;
    entry.own = undefined;
    frame.resume(() => start(step, frame));
  };
  entry.own = begin;
  abortAll(older, 'superseded');
  begin();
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
