import { checkBoolean, checkOptions, checkString, checkTime } from '../../core/input/checks.js';
import { Status, type Abort } from '../../core/kernel/outcome.js';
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
  /** Ends the window, and starts the call that waits for that. */
  end(): void;
  begin?: () => void;
}

/** A timer that nobody waits for must not keep Node alive. */
function holdProcess({ own, waiting }: Entry<Window>): void {
  own!.timer?.[waiting ? 'ref' : 'unref']?.();
}

/** The window outlives the step, so its timer is made where it cannot keep a scope. */
function openWindow(entry: Entry<Window>, ms: number): void {
  const expire = (): void => {
    clear();
    entry.expire = undefined;
    tidy(entry);
  };
  const end = (): void => {
    const { waiting } = entry;
    entry.waiting = undefined;
    expire();
    waiting?.scope.resume(window.begin!);
  };
  const window: Window = (entry.own = { end });
  const clear = setTimer(ms, end, (timer) => {
    window.timer = timer;
    holdProcess(entry);
  });
  entry.expire = expire;
}

function waitForEnd(scope: Scope, entry: Entry<Window>, begin: () => void): void {
  const { waiting: older, own: window } = entry;
  entry.waiting = { scope, hurry: window!.end };
  window!.begin = begin;
  holdProcess(entry);
  scope.onStop(() => {
    if (entry.waiting?.scope === scope) entry.waiting = window!.begin = undefined;
    holdProcess(entry);
  });
  older?.scope.succeed();
}

/** StrictMode aborts an effect's run and starts it again at once. The second must not be skipped. */
function giveBackIfAbortedAtOnce(scope: Scope, entry: Entry<Window>): void {
  const { expire } = entry;
  let isFresh = true;
  void Promise.resolve().then(() => (isFresh = false));
  scope.onStop((abort, status) => {
    const isByCaller = status === Status.Aborted && (abort as Abort).isByCaller;
    if (isFresh && isByCaller && entry.expire === expire) entry.own!.end();
  });
}

/**
 * Runs the step, and skips further calls under the key for a time. A skipped call counts as a
 * success, and gives `undefined`.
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
    const begin = (isLeading?: boolean): void => {
      if (ms) openWindow(entry, ms);
      if (ms && isLeading) giveBackIfAbortedAtOnce(scope, entry);
      scope.run(inner);
    };
    enter(scope, entry);
    if (!entry.expire) begin(true);
    else if (trailing) waitForEnd(scope, entry, begin);
    else scope.succeed();
  };
  return build('throttle', step, run, key);
}
