import { build } from '../core/builder.js';
import type { Frame } from '../core/frame.js';
import { checkString, checkTime } from '../core/input.js';
import { Status } from '../core/outcome.js';
import type { Prepared } from '../core/plan.js';
import { start } from '../core/start.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { enter, entryOf, tidy, type Entry } from './keys.js';
import { setTimer } from './timer.js';

/** The window outlives the step, so its timer is made where it cannot keep a frame. */
function openWindow(entry: Entry, ms: number): void {
  const expire = (): void => {
    clear();
    entry.expire = undefined;
    tidy(entry);
  };
  const clear = setTimer(ms, expire, true);
  entry.expire = expire;
}

/**
 * Runs the step, and skips the others under the key for `ms`.
 *
 * @example
 * dispatch(throttle('scroll', 500, saveScrollPosition()));
 */
export function throttle<const S extends Step>(
  key: string,
  ms: number,
  step: S,
): BuiltStep<ResultOf<S> | undefined> {
  checkString(key, 'throttle: key');
  checkTime(ms, 'throttle: ms');
  const run = (frame: Frame, inner: Prepared): void => {
    const entry = entryOf(frame, 'throttle', key);
    enter(frame, entry);
    if (entry.expire) return frame.end(Status.Succeeded);
    if (ms) openWindow(entry, ms);
    start(inner, frame);
  };
  return build('throttle', step, run, key);
}
