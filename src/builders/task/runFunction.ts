import { ignore, isThenable } from '../../core/input/values.js';
import { Status, valueOf } from '../../core/kernel/outcome.js';
import { waitOn } from '../../core/plan/operations.js';
import type { Scope } from '../../core/plan/scope.js';
import { createChildRun, whenEnded } from '../../core/runtime/run.js';
import type { Run, StepDispatch } from '../../core/types/steps.js';

/** A loop that catches its refusals would spin in microtasks, and no timer would ever run again. */
const MAX_REFUSALS = 100;

function never(): Run<unknown> {
  const promise = new Promise(ignore);
  return Object.assign(promise, { abort: ignore, unwrap: () => promise });
}

/**
 * Runs a user's function, whose `dispatch` starts children. Once the function and its children are
 * through, `then` gets the result, which `read` makes from the value of a promise.
 */
export function runFunction(
  scope: Scope,
  call: (dispatch: StepDispatch) => unknown,
  read: (value: unknown) => unknown,
  then: (result: unknown) => void,
): void {
  let live = 1;
  let result: unknown;
  let isThrough = false;
  const endOne = (): void => {
    if (--live || isThrough) return;
    isThrough = true;
    then(result);
  };

  // The aborts of children, by what their runs settle with. To pass one on is to be aborted too.
  let aborts: WeakMap<object, unknown> | undefined;
  const noteAbort = (abort: unknown, status: Status, endAction: unknown): void => {
    if (status !== Status.Aborted) return;
    (aborts ??= new WeakMap()).set(valueOf(status, abort) as object, abort);
    if (endAction) aborts.set(endAction, abort);
  };
  const failOrAbort = (error: unknown, settledWith = error): void => {
    const abort = aborts?.get(settledWith as object);
    scope.end(abort ? Status.Aborted : Status.Failed, abort ?? error);
  };

  let refusals = 0;
  let isRefusing = false;
  const dispatch = (step: unknown): Run<unknown> => {
    if (scope.status && !isRefusing) {
      // Whatever is dispatched before a refusal can have arrived counts as one.
      isRefusing = true;
      refusals++;
      void Promise.resolve().then(() => (isRefusing = false));
    }
    if (refusals > MAX_REFUSALS + 1) return never();
    live++;
    try {
      const run = createChildRun(scope, step, 'task: step', endOne);
      whenEnded(run, noteAbort);
      return run;
    } catch (error) {
      live--;
      throw error;
    }
  };

  const finish = (value: unknown): void => {
    result = value;
    endOne();
  };
  const returned = call(dispatch as StepDispatch);
  if (!isThenable(returned)) return finish(returned);
  waitOn(
    scope,
    returned,
    (value) => {
      try {
        value = read(value);
      } catch (error) {
        return failOrAbort(error, value);
      }
      finish(value);
    },
    (error) => failOrAbort(error),
  );
}
