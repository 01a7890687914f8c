// What the promise of a thunk or a task says of how its step has ended.
import type { Fields } from '../input/values.js';
import { Status, type Outcome } from '../kernel/outcome.js';
import type { Scope } from '../plan/scope.js';
import { frameOfScope, type Frame } from '../runtime/frame.js';
import { frameOf } from '../runtime/run.js';
import { readRequestValue } from '../toolkit/readRequestValue.js';

const failure = (value: unknown): Outcome => ({ status: Status.Failed, value });

/** The outcome of one of our own runs, whose end action or `AbortError` a step has given. */
function passedOn(run: Frame, frame: Frame): Outcome {
  if (run.status === Status.Aborted) return run;
  run.store.monitor?.onPassedOn(run, frame);
  return failure(run.value);
}

/**
 * The outcome that a promise's value stands for, unless it is simply the result. The app's own
 * `isFailure` is not asked about a promise that reports its own outcome.
 */
export function readValue(
  scope: Scope,
  value: unknown,
  hasOwnOutcome?: boolean,
): Outcome | undefined {
  if (value == null) return undefined;
  const { endedRuns, isFailure } = frameOfScope(scope).store;
  const run = endedRuns?.get(value);
  if (run !== undefined) return passedOn(run, frameOfScope(scope));
  try {
    const known = (value as Fields).error ? readRequestValue(scope, value as Fields) : undefined;
    return known ?? (!hasOwnOutcome && isFailure?.(value) ? failure(value) : undefined);
  } catch (error) {
    return failure(error);
  }
}

/** The outcome of a rejection: a failure, unless it is the `AbortError` of one of our runs. */
export function readError(scope: Scope, error: unknown): Outcome {
  const run = frameOfScope(scope).store.endedRuns?.get(error as object);
  return run?.status === Status.Aborted ? run : failure(error);
}

/** Like `readError`, where the promise that has rejected may be a run. */
export function readRejection(scope: Scope, promise: unknown, error: unknown): Outcome {
  const run = frameOf(promise);
  run?.store.monitor?.onPassedOn(run, frameOfScope(scope));
  return readError(scope, error);
}
