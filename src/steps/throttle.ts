import { build } from '../core/builder.js';
import { checkString, checkTime } from '../core/input.js';
import type { Prepared } from '../core/plan.js';
import type { Scope } from '../core/scope.js';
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
  const run = (scope: Scope, inner: Prepared): void => {
    const entry = entryOf(scope, 'throttle', key);
    enter(scope, entry);
    if (entry.expire) return scope.succeed();
    if (ms) openWindow(entry, ms);
    scope.run(inner);
  };
  return build('throttle', step, run, key);
}
