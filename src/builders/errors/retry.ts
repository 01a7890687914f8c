import {
  checkCount,
  checkFunction,
  checkOptions,
  checkTime,
  refuse,
} from '../../core/input/checks.js';
import type { Awaitable } from '../../core/input/values.js';
import { Status, type Catches, type Then } from '../../core/kernel/outcome.js';
import { build } from '../../core/plan/builder.js';
import { isCatchable } from '../../core/plan/catches.js';
import { withAnswer } from '../../core/plan/operations.js';
import { lookUp } from '../../core/plan/state.js';
import { isAbortedRequest } from '../../core/toolkit/readRequestValue.js';
import type { BuiltStep, ResultOf, Step } from '../../core/types/steps.js';
import { waitPlan } from '../time/delay.js';
import { JOURNAL } from '../transaction/journal.js';

export interface RetryOptions {
  /** How many attempts in all. Default: 3. */
  attempts?: number;
  /** The wait after a failed attempt, in ms. Default: 200, doubling up to 30,000, less up to half. */
  delay?: number | ((attempt: number, error: unknown) => Awaitable<number | null | undefined>);
  /** Whether to try again after this error. Default: always. */
  when?: (error: unknown, attempt: number) => Awaitable<boolean>;
  /** An attempt that lasted so many ms starts the count and the backoff again. Default: never. */
  resetAfter?: number;
}

/** Doubles the wait with each attempt. The jitter keeps clients that failed together apart. */
export const doubledWait = (attempt: number, first: number, longest: number): number =>
  Math.min(longest, first * 2 ** (attempt - 1)) * (1 - Math.random() / 2);

const backoff = (attempt: number): number => doubledWait(attempt, 200, 30_000);

export function checkDelay(value: unknown, place: string): void {
  if (typeof value !== 'function') checkTime(value, place);
}

/** Checks what a `delay` function has given. If that is no time, the step's error is not lost. */
export function readDelay(ms: unknown, cause: unknown, builder: string): number {
  try {
    return checkTime(ms, `${builder}: the result of options.delay`);
  } catch (error) {
    throw Object.assign(error as Error, { cause });
  }
}

/**
 * Runs a step again when it fails. By default it retries every error, so use `when` to leave out a
 * 400. An abort is never retried.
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
    delay: checkDelay,
    when: checkFunction,
    // With a negative time, every attempt would start the count again.
    resetAfter: (value, place) =>
      checkTime(value, place) === value || refuse(place, '0 or more milliseconds', value),
  });
  const { attempts = 3, delay = backoff, when, resetAfter = Infinity } = options;

  return build('retry', step, (scope, inner) => {
    const journal = lookUp(scope, JOURNAL)?.nest(scope);
    let attempt = 0;
    // The time at which the attempt has lasted long enough, until it has failed.
    let healthyAt = Infinity;

    const tryAgain = (): void => {
      attempt++;
      if (resetAfter < Infinity) healthyAt = Date.now() + resetAfter;
      scope.run(inner, onEnd, { catches });
    };
    const catches: Catches = (status, error) => {
      if (Date.now() >= healthyAt) attempt = 1;
      healthyAt = Infinity;
      return attempt < attempts && isCatchable(status, error) && !isAbortedRequest(error);
    };
    const onEnd: Then = (value, status) => {
      if (status === Status.Succeeded) return scope.succeed(value);
      withAnswer(scope, !when || when(value, attempt), (isWorthIt) => {
        if (!isWorthIt) return scope.end(status, value);
        const answer = typeof delay === 'function' ? delay(attempt, value) : delay;
        withAnswer(scope, answer, (ms) =>
          backOff(readDelay(ms ?? backoff(attempt), value, 'retry'), value),
        );
      });
    };
    const backOff = (ms: number, error: unknown): void => {
      const wait = (): void => (ms ? scope.run(waitPlan('backoff', ms), tryAgain) : tryAgain());
      if (journal) journal.takeBack(scope, error, wait);
      else wait();
    };
    tryAgain();
  });
}
