import { abortOf, DETACHED, Frame } from './frame.js';
import { ignore, Status, valueOf } from './outcome.js';
import type { Prepared } from './plan.js';
import type { Runtime } from './runtime.js';
import { open } from './start.js';
import type { Run } from './types.js';

interface OwnRun extends Run<unknown> {
  orchestraFrame: Frame;
  '@@redux-saga/CANCEL_PROMISE': () => void;
}

type Settlers = [resolve: (value: unknown) => void, reject: (error: unknown) => void];

/** Starts a step, and gives its run. Below a `parent` that has stopped, it starts aborted. */
export function createRun(runtime: Runtime, step: Prepared, parent?: Frame): Run<unknown> {
  const frame = new Frame(runtime, parent, parent?.status ? DETACHED : 0);
  if (parent?.status) frame.end(Status.Aborted, abortOf(parent));
  else open(frame, step);

  const run = (
    frame.status === Status.Succeeded && !frame.holds
      ? Promise.resolve(frame.endAction || frame.value)
      : promiseOf(frame)
  ) as OwnRun;
  run.orchestraFrame = frame;
  run.abort = run['@@redux-saga/CANCEL_PROMISE'] = abort.bind(frame);
  run.unwrap = unwrap.bind(run);
  return run;
}

/**
 * Calls back when a run's frame has closed, just before the run settles. A `then` on the run would
 * hide a failure that nobody handles, or report it a second time. The callback must not throw.
 */
export function whenEnded(frame: Frame, callback: () => void): void {
  if (frame.status && !frame.holds) return callback();
  const { onEnd } = frame;
  frame.onEnd = () => {
    callback();
    onEnd?.();
  };
}

function promiseOf(frame: Frame): Promise<unknown> {
  let settlers: Settlers;
  const promise = new Promise((...both) => (settlers = both));
  frame.onEnd = settle.bind(frame, promise, settlers!);
  if (frame.status && !frame.holds) frame.onEnd();
  return promise;
}

function settle(this: Frame, promise: Promise<unknown>, settlers: Settlers): void {
  const { status, value, endAction } = this;
  if (endAction || status === Status.Succeeded) return settlers[0](endAction || value);
  if (status === Status.Aborted) promise.catch(ignore);
  settlers[1](valueOf(status, value));
}

function abort(this: Frame, reason?: unknown): void {
  this.end(Status.Aborted, { reason });
}

function unwrap(this: OwnRun): Promise<unknown> {
  return this.then(() => {
    const { status, value } = this.orchestraFrame;
    if (status !== Status.Succeeded) throw valueOf(status, value);
    return value;
  });
}
