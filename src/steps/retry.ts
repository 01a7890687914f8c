import { build } from '../core/builder.js';
import { checkCount, checkFunction, checkOptions, checkTime } from '../core/input.js';
import { Status } from '../core/outcome.js';
import { start } from '../core/start.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { waitPlan } from './delay.js';

export interface RetryOptions {
  /** How many attempts in all. Default: 3. */
  attempts?: number;
  /** The wait after a failed attempt, in ms. Default: 200, doubling up to 30,000, less up to half. */
  delay?: number | ((attempt: number, error: unknown) => number);
  /** Whether to try again after this error. Default: always. */
  when?: (error: unknown, attempt: number) => boolean;
}

/** The index that tells a wait from an attempt. */
const WAIT = 1;

// The jitter keeps clients that failed together from coming back together.
const backoff = (attempt: number): number =>
  Math.min(30_000, 100 * 2 ** attempt) * (1 - Math.random() / 2);

/**
 * Runs the step again when it fails. An abort is never retried.
 *
 * @example
 * dispatch(retry(fetchUser(id), { attempts: 5 }));
 */
export function retry<const S extends Step>(
  step: S,
  options: RetryOptions = {},
): BuiltStep<ResultOf<S>> {
  checkOptions(options, 'retry: options', {
    attempts: checkCount,
    delay: (value, place) => typeof value === 'function' || checkTime(value, place),
    when: checkFunction,
  });
  const { attempts = 3, delay = backoff, when } = options;

  return build('retry', step, (frame, inner) => {
    let attempt = 0;
    let turns = 0;
    // An attempt that fails synchronously only adds a turn, so the stack never grows.
    const tryAgain = (): void => {
      if (turns++) return;
      do {
        frame.catches = ++attempt < attempts;
        start(inner, frame);
      } while (--turns);
    };
    frame.onChild = (status, value, index) => {
      if (index === WAIT && status === Status.Succeeded) return tryAgain();
      if (status < Status.Failed || !frame.catches || (when && !when(value, attempt))) {
        return frame.end(status, value);
      }
      const ms = typeof delay === 'function' ? delay(attempt, value) : delay;
      checkTime(ms, 'retry: the result of options.delay');
      if (ms) start(waitPlan('backoff', ms), frame, WAIT);
      else tryAgain();
    };
    tryAgain();
  });
}
