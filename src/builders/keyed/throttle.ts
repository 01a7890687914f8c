import { checkBoolean, checkOptions, checkString, checkTime } from '../../core/input/checks.js';
import { build } from '../../core/plan/builder.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';
import type { BuiltStep, ResultOf, Step } from '../../core/types/steps.js';
import { setTimer, type Timer } from '../time/timer.js';
import { enter, entryOf, tidy, type Entry } from './keys.js';

export interface ThrottleOptions {
  /** Runs the last call of a window at its end. Default: `false`. */
  trailing?: boolean;
}

interface Window {
  timer?: Timer;
  /** The call that waits for the window's end. */
  last?: { scope: Scope; begin(): void };
}

/** A timer that nobody waits for must not keep Node alive. */
function holdProcess({ timer, last }: Window): void {
  timer?.[last ? 'ref' : 'unref']?.();
}

/** The window outlives the step, so its timer is made where it cannot keep a scope. */
function openWindow(entry: Entry<Window>, ms: number): void {
  const window: Window = (entry.own = {});
  const expire = (): void => {
    clear();
    entry.expire = undefined;
    tidy(entry);
  };
  const onTime = (): void => {
    expire();
    window.last?.scope.resume(window.last.begin);
  };
  const clear = setTimer(ms, onTime, (timer) => holdProcess(Object.assign(window, { timer })));
  entry.expire = expire;
}

function waitForEnd(scope: Scope, window: Window, begin: () => void): void {
  const older = window.last;
  window.last = { scope, begin };
  holdProcess(window);
  scope.onStop(() => {
    if (window.last?.scope === scope) window.last = undefined;
    holdProcess(window);
  });
  older?.scope.succeed();
}

/**
 * Runs the step, and skips the others under the key for `ms`. With `trailing`, the last of those
 * runs when the time is up.
 *
 * @example
 * dispatch(throttle('scroll', 500, saveScrollPosition()));
 */
export function throttle<const S extends Step>(
  key: string,
  ms: number,
  step: S,
  options: ThrottleOptions = {},
): BuiltStep<ResultOf<S> | undefined> {
  checkString(key, 'throttle: key');
  ms = checkTime(ms, 'throttle: ms');
  checkOptions(options, 'throttle: options', { trailing: checkBoolean });
  const { trailing } = options;
  const run = (scope: Scope, inner: Prepared): void => {
    const entry = entryOf<Window>(scope, 'throttle', key);
    const begin = (): void => {
      if (ms) openWindow(entry, ms);
      scope.run(inner);
    };
    enter(scope, entry);
    if (!entry.expire) begin();
    else if (trailing) waitForEnd(scope, entry.own!, begin);
    else scope.succeed();
  };
  return build('throttle', step, run, key);
}
