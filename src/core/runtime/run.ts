// A run is the promise that users get for a frame.
import { ignore } from '../input/values.js';
import { Link } from '../kernel/job.js';
import { abortOf, Status, valueOf, type Then } from '../kernel/outcome.js';
import { CATCH_ALL, CATCH_FAILURES_AND_ABORTS, isCatchable } from '../plan/catches.js';
import { prepareIn } from '../plan/operations.js';
import type { ChildOptions, Prepared, Scope } from '../plan/scope.js';
import type { Run } from '../types/steps.js';
import { Frame, frameOfScope } from './frame.js';

interface OwnRun extends Run<unknown> {
  orchestraFrame: Frame;
  '@@redux-saga/CANCEL_PROMISE': (reason: unknown) => void;
}

/**
 * Starts a step at once, and gives its run. Its parent is the store's root, or a step that treats it
 * as `attempt` would. Below a step that has stopped, it starts aborted.
 */
export function createRun(
  scope: Scope,
  step: Prepared,
  { catches }: ChildOptions = CATCH_ALL,
  then?: Then,
): Run<unknown> {
  const parent = frameOfScope(scope);
  const { store, status } = parent;
  const frame = new Frame(store, parent, status ? Link.Detached : Link.Child, then, catches);
  if (status) frame.end(Status.Aborted, abortOf(status, parent.value));
  else store.launch(frame, step);

  const hasSucceeded = frame.status === Status.Succeeded && frame.isCompleted;
  const run = (
    hasSucceeded ? Promise.resolve(frame.endAction ?? frame.value) : promiseOf(frame)
  ) as OwnRun;
  run.orchestraFrame = frame;
  run.abort = run['@@redux-saga/CANCEL_PROMISE'] = frame.abort.bind(frame);
  run.unwrap = unwrap.bind(run);
  return run;
}

function unwrap(this: OwnRun): Promise<unknown> {
  return this.then(() => {
    const { status, value } = this.orchestraFrame;
    if (status !== Status.Succeeded) throw valueOf(status, value);
    return value;
  });
}

function promiseOf(frame: Frame): Promise<unknown> {
  let resolve: (value: unknown) => void;
  let reject: (error: unknown) => void;
  const promise = new Promise((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  frame.onEnd = () => {
    const { status, value, endAction } = frame;
    if (endAction || status === Status.Succeeded) return resolve(endAction || value);
    if (status === Status.Aborted) promise.catch(ignore);
    reject(valueOf(status, value));
  };
  if (frame.isCompleted) frame.onEnd();
  return promise;
}

/** Checks a step, and starts it as a child whose failure or abort only rejects its own run. */
export function createChildRun(
  scope: Scope,
  step: unknown,
  place: string,
  then: Then,
): Run<unknown> {
  let child;
  try {
    child = prepareIn(scope, step, place);
  } catch (error) {
    if (!isCatchable(Status.Failed, error)) scope.fail(error);
    throw error;
  }
  return createRun(scope, child, CATCH_FAILURES_AND_ABORTS, then);
}

/** Starts a step as a run of its own, in the store of a step. */
export function createRunBeside(scope: Scope, step: Prepared): Run<unknown> {
  return createRun(frameOfScope(scope).store.root, step);
}

/** The frame of a value that is a `Run`. */
export function frameOf(value: unknown): Frame | undefined {
  return (value as Partial<OwnRun> | undefined)?.orchestraFrame;
}

/** Whether a value is a `Run`. */
export const isRun = (value: unknown): value is Run<unknown> => !!frameOf(value);

/**
 * Calls back when a run has ended, just before it settles. A `then` on the run would hide a failure
 * that nobody handles, or report it a second time. The callback must not throw.
 */
export function whenEnded(
  run: Run<unknown>,
  callback: (value: unknown, status: Status, endAction: unknown) => void,
): void {
  const frame = frameOf(run)!;
  const { onEnd } = frame;
  const call = (): void => callback(frame.value, frame.status, frame.endAction);
  if (frame.isCompleted) return call();
  frame.onEnd = () => {
    call();
    onEnd!();
  };
}
