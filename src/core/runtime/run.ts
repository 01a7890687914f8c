// A run is the promise that users get for a frame.
import { ignore } from '../input/values.js';
import { abortOf, Status, valueOf, type Then } from '../kernel/outcome.js';
import { DETACHED } from '../kernel/tree.js';
import { CATCH_ALL } from '../plan/catches.js';
import type { ChildOptions, Prepared, Scope } from '../plan/scope.js';
import type { Run } from '../types/steps.js';
import { Frame, frameOfScope } from './frame.js';

interface OwnRun extends Run<unknown> {
  orchestraFrame: Frame;
  /** React's `use` needs the same promise at each render. */
  orchestraUnwrapped?: Promise<unknown>;
  /** The protocol by which other middlewares cancel a promise. */
  '@@redux-saga/CANCEL_PROMISE'?: (reason: unknown) => void;
}

/** Starts a step at once as a run of its own, in the store of `scope`. */
export function createRun(scope: Scope, step: Prepared): Run<unknown> {
  const { store } = frameOfScope(scope);
  return runOf(launch(new Frame(store, store.root, undefined, undefined, CATCH_ALL), step));
}

/** Starts a step at once as a child, and gives its run. */
export function createChildRun(
  scope: Scope,
  step: Prepared,
  options: ChildOptions,
  then?: Then,
): Run<unknown> {
  return runOf(launchChild(scope, step, options, then));
}

/** Starts a step at once as a child, and gives a plain promise of its outcome. */
export function createPromise(
  scope: Scope,
  step: Prepared,
  options: ChildOptions,
  then: Then,
): Promise<unknown> {
  return promiseOf(launchChild(scope, step, options, then));
}

/** The parent treats the child as its `run` would. Below a step that has stopped, it starts aborted. */
function launchChild(scope: Scope, step: Prepared, options: ChildOptions, then?: Then): Frame {
  const parent = frameOfScope(scope);
  const { store, status } = parent;
  const frame = new Frame(store, parent, then, undefined, status ? DETACHED : options);
  if (status) frame.end(Status.Aborted, abortOf(status, parent.value));
  else launch(frame, step);
  return frame;
}

function launch(frame: Frame, step: Prepared): Frame {
  const { interceptor } = frame.store;
  if (interceptor === undefined) frame.open(step);
  else interceptor.open(frame, step);
  return frame;
}

function runOf(frame: Frame): Run<unknown> {
  const hasSucceeded = frame.status === Status.Succeeded && frame.isCompleted;
  const run = (
    hasSucceeded ? Promise.resolve(frame.endAction ?? frame.value) : promiseOf(frame)
  ) as OwnRun;
  run.orchestraFrame = frame;
  run.unwrap = unwrap.bind(run);
  if (hasSucceeded) run.abort = ignore;
  else run.abort = run['@@redux-saga/CANCEL_PROMISE'] = frame.abort.bind(frame);
  return run;
}

function unwrap(this: OwnRun): Promise<unknown> {
  const frame = this.orchestraFrame;
  frame.isRead = true;
  return (this.orchestraUnwrapped ??= this.then(() => {
    const { status, value } = frame;
    if (status !== Status.Succeeded) throw valueOf(status, value);
    return value;
  }));
}

function promiseOf(frame: Frame): Promise<unknown> {
  const promise = new Promise((resolve, reject) => {
    frame.onEnd = () => {
      const { status, value, endAction } = frame;
      if (status === Status.Succeeded) return resolve(endAction || value);
      remember(frame);
      if (endAction) return resolve(endAction);
      if (status === Status.Aborted) promise.catch(ignore);
      reject(valueOf(status, value));
    };
  });
  if (frame.isCompleted) frame.onEnd!();
  return promise;
}

/** Lets a step know this run again, when an `async` thunk passes on what it has settled with. */
function remember(run: Frame): void {
  const { store, status, value, endAction } = run;
  const endedRuns = (store.endedRuns ??= new WeakMap());
  if (typeof endAction === 'object') endedRuns.set(endAction!, run);
  if (status === Status.Aborted) endedRuns.set(valueOf(status, value) as object, run);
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
