import { APART, Frame } from './frame.js';
import {
  abortOf,
  everything,
  failures,
  failuresAndAborts,
  ignore,
  Status,
  valueOf,
  type Catches,
} from './outcome.js';
import type { Prepared } from './plan.js';
import type { Scope, Then } from './scope.js';
import { open } from './start.js';
import type { Run } from './types.js';

interface OwnRun extends Run<unknown> {
  orchestraFrame: Frame;
  '@@redux-saga/CANCEL_PROMISE': (reason: unknown) => void;
}

/** The promise of a run that did not succeed at once, and what settles it. */
export interface Pending {
  promise: Promise<unknown>;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/**
 * Starts a step at once, and gives its run. Its parent is the store's root, or a step that treats it
 * as `attempt` would. Below a step that has stopped, it starts aborted.
 */
export function createRun(
  scope: Scope,
  step: Prepared,
  catches: Catches = everything,
  then?: Then,
): Run<unknown> {
  const parent = scope as Frame;
  const { store, status } = parent;
  const frame = new Frame(store, parent, then, status ? APART : 0, catches);
  if (status) frame.end(Status.Aborted, abortOf(status, parent.value));
  else if (store.relay !== undefined) store.relay.open(frame, step);
  else open(frame, step);

  const isDone = frame.status === Status.Succeeded && !frame.holds;
  return toRun(isDone ? Promise.resolve(frame.endAction || frame.value) : promiseOf(frame), frame);
}

function toRun(promise: Promise<unknown>, frame: Frame): Run<unknown> {
  const run = promise as OwnRun;
  run.orchestraFrame = frame;
  run.abort = run['@@redux-saga/CANCEL_PROMISE'] = frame.abort.bind(frame);
  run.unwrap = unwrap.bind(run);
  return run;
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
    child = scope.prepare(step, place);
  } catch (error) {
    if (!failures(Status.Failed, error)) scope.fail(error);
    throw error;
  }
  return createRun(scope, child, failuresAndAborts, then);
}

/** Starts a step as a run of its own, in the store of a step. */
export function createRunBeside(scope: Scope, step: Prepared): Run<unknown> {
  return createRun((scope as Frame).store.root, step);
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
  if (frame.status && !frame.holds) return call();
  frame.onEnd = () => {
    call();
    onEnd!.call(frame);
  };
}

function promiseOf(frame: Frame): Promise<unknown> {
  let resolve!: Pending['resolve'];
  let reject!: Pending['reject'];
  const promise = new Promise((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  frame.pending = { promise, resolve, reject };
  frame.onEnd = settle;
  if (frame.status && !frame.holds) frame.onEnd();
  return promise;
}

function settle(this: Frame): void {
  const { status, value, endAction } = this;
  const { promise, resolve, reject } = this.pending!;
  if (endAction || status === Status.Succeeded) return resolve(endAction || value);
  if (status === Status.Aborted) promise.catch(ignore);
  reject(valueOf(status, value));
}

function unwrap(this: OwnRun): Promise<unknown> {
  return this.then(() => {
    const { status, value } = this.orchestraFrame;
    if (status !== Status.Succeeded) throw valueOf(status, value);
    return value;
  });
}
