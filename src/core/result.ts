import { announce } from './bracket.js';
import { Frame, type Code } from './frame.js';
import { abortOf, ignore, Status, type Abort } from './outcome.js';
import { deliver } from './parallel.js';
import type { Prepared } from './plan.js';
import { frameOf } from './run.js';
import { dispatchStep } from './start.js';
import { hasPassed, isTurnedDown, readValue, type RequestNote } from './toolkit.js';

/** A thenable, with the extras of a `Run`, of createAsyncThunk and of RTK Query. */
interface Thenable extends PromiseLike<unknown> {
  abort?(reason?: unknown): void;
  unwrap?(): PromiseLike<unknown>;
  unsubscribe?(): void;
  reset?(): void;
  requestId?: string;
  queryCacheKey?: string;
  arg?: { fixedCacheKey?: string };
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Thenable | undefined)?.then === 'function';
}

function awaitValue(frame: Frame, promise: Thenable, next: Code, index = 0): void {
  frame.waits++;
  // Bound functions are cheaper than closures that are called once.
  const fail = (frame.onRejection ??= frame.fail.bind(frame));
  // `Promise.resolve` would give it back as it is. The call is worth saving in a small flow.
  const isNative = promise.then === Promise.prototype.then && promise.constructor === Promise;
  (isNative ? promise : Promise.resolve(promise)).then(onValue.bind(frame, next, index), fail);
}

function onValue(this: Frame, next: Code, index: number, value: unknown): void {
  this.waits--;
  try {
    value = readValue(this, value);
  } catch (error) {
    return this.fail(error);
  }
  deliver(this, next, value, index);
}

/**
 * Waits for a step that returned a thenable. `step` is given if it may be dispatched once more, and
 * `before` is the last request from before it.
 */
export function awaitResult(
  parent: Frame,
  result: Thenable,
  next: Code,
  index: number,
  step: Prepared,
  before: RequestNote,
): void {
  // A plain promise needs no frame: it cannot be stopped, and a stopped parent ignores it.
  if (!result.abort && !result.unwrap) return awaitValue(parent, result, next, index);

  const frame = new Frame(parent.store, parent, next, index);
  const run = frameOf(result);
  frame.enter(
    () => (run ? followRun(frame, run, result) : adopt(frame, result, step, before)),
    undefined,
    Status.Running,
    0,
  );
  if (parent.status) frame.end(Status.Aborted, abortOf(parent.status, parent.value));
}

/**
 * A failure goes up from the run at once, and an abort down into it. The frame closes a microtask
 * after the run does, so a long line of thunks that return runs needs no stack.
 */
function followRun(frame: Frame, run: Frame, promise: Thenable): void {
  const settle = (): void => {
    run.followers!.delete(frame);
    if (run.status === Status.Succeeded) frame.succeed(run.value);
    frame.release();
  };
  frame.leader = run;
  (run.followers ??= new Set()).add(frame);
  frame.holds++;
  promise.then(settle, settle);
  if (run.status >= Status.Aborted) frame.end(run.status, run.value);
}

/** Ties a frame to work that is not ours. It aborts and releases only what the step itself took. */
function adopt(frame: Frame, result: Thenable, step: Prepared, before: RequestNote): void {
  const { begun, aborting } = frame.store;
  const id = result.requestId!;
  const isQuery = result.queryCacheKey !== undefined;
  const outcome = result.unwrap ? awaitUnwrapped(frame, result, step) : undefined;
  if (!outcome) awaitValue(frame, result, frame.succeed);

  if (outcome && (isQuery || result.reset)) {
    if (id && !hasPassed(id, before)) return;
    // Other subscribers may share a query's request, so it is left to finish.
    if (isQuery) return frame.defer(() => result.unsubscribe!());
    if (result.arg && !result.arg.fixedCacheKey) frame.defer(() => result.reset!());
  }
  frame.onStop((abort, status) => {
    if (status !== Status.Aborted || !result.abort) return;
    const { reason } = abort as Abort;
    // createAsyncThunk puts the reason into an action, and wants a string.
    result.abort(typeof reason === 'string' ? reason : undefined);
    // One that is still in its `condition` owes no action, and abort does not end it.
    if (!outcome || (id && !begun.has(id))) return;
    if (id) aborting.set(id, outcome);
    frame.holds++;
    outcome.then(() => {
      aborting.delete(id);
      frame.release();
    });
  });
}

/** Ends the frame as `unwrap()` does. The promise that it gives resolves once that has settled. */
function awaitUnwrapped(frame: Frame, result: Thenable, step: Prepared): Promise<unknown> {
  const { store } = frame;
  const id = result.requestId;
  // Its `condition` may have read a flag that the rejected action of one of these will clear.
  const aborting = step && id && !store.begun.has(id) ? Array.from(store.aborting.values()) : [];
  const askAgain = (): void => {
    const again = dispatchStep(frame, step, frame.succeed, 0, true);
    if (again !== frame) frame.succeed(again);
  };
  let wasTurnedDown = false;
  result.then((action) => {
    wasTurnedDown = isTurnedDown(store, action);
    if (wasTurnedDown && aborting.length) frame.wait(Promise.all(aborting), askAgain);
    else if (wasTurnedDown) frame.succeed();
  }, ignore);
  return Promise.resolve(result.unwrap!()).then(
    (value) => frame.succeed(value),
    (error) => wasTurnedDown || frame.fail(id ? announce(frame, error) : error),
  );
}
