import { abortOf, Frame } from './frame.js';
import { ignore, Status, type Abort } from './outcome.js';

/** A thenable, with the extras of a `Run`, of createAsyncThunk and of RTK Query. */
interface Thenable extends PromiseLike<unknown> {
  orchestraFrame?: Frame;
  abort?(reason?: unknown): void;
  unwrap?(): PromiseLike<unknown>;
  unsubscribe?(): void;
  reset?(): void;
  arg?: { fixedCacheKey?: string };
}

interface MaybeAction {
  type?: unknown;
  payload?: unknown;
  error?: unknown;
  meta?: { requestStatus?: string; condition?: boolean; rejectedWithValue?: boolean };
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Thenable | undefined)?.then === 'function';
}

/** The frame of a value that is a `Run`. */
export function frameOf(value: unknown): Frame | undefined {
  return (value as Thenable | undefined)?.orchestraFrame;
}

/** Gives `parent` the outcome of a step that returned a thenable. */
export function awaitResult(result: Thenable, parent: Frame, index: number): void {
  // A plain promise needs no frame: it cannot be stopped, and a stopped parent ignores it.
  if (!result.abort && !result.unwrap) return awaitValue(result, parent, index);

  const frame = new Frame(parent.runtime, parent, index);
  frame.resume(adopt, result);
  if (parent.status) frame.end(Status.Aborted, abortOf(parent));
}

/** Waits for the value alone, whatever else the thenable offers. */
export function awaitValue(result: Thenable, parent: Frame, index: number): void {
  // Bound functions are cheaper than closures that are called once.
  Promise.resolve(result).then(onValue.bind(parent, index), onError.bind(parent, index));
}

function onError(this: Frame, index: number, error: unknown): void {
  this.receive(Status.Failed, error, index);
}

function onValue(this: Frame, index: number, value: unknown): void {
  const action = value as MaybeAction | undefined;
  if (action?.error && action.type) {
    const { error, payload, meta } = action;
    if (isTurnedDown(action)) value = undefined;
    else if (error === true || meta?.rejectedWithValue) return onError.call(this, index, payload);
    else if (meta?.requestStatus) return onError.call(this, index, error);
  }
  this.receive(Status.Succeeded, value, index);
}

/** Whether this is the action of a createAsyncThunk whose `condition` was false. */
function isTurnedDown(action: unknown): boolean | undefined {
  const meta = (action as MaybeAction | undefined)?.meta;
  return meta?.requestStatus === 'rejected' && meta.condition;
}

/** Ties a frame to work that was started elsewhere. */
function adopt(frame: Frame, result: Thenable): void {
  const run = frameOf(result);
  // Other subscribers may share a query's request, so it is left to finish.
  const isQuery = result.unwrap && result.unsubscribe;
  let waits = result.unwrap && result.abort && !isQuery;

  const settle = (status: Status, value?: unknown): void => {
    frame.end(run ? run.status : status, run ? run.value : value);
    letGo();
  };
  const letGo = (): void => {
    if (waits) {
      waits = false;
      frame.release();
    }
  };

  if (result.unwrap) {
    result.then((action) => isTurnedDown(action) && settle(Status.Succeeded), ignore);
    Promise.resolve(result.unwrap()).then(
      (value) => settle(Status.Succeeded, value),
      (error) => settle(Status.Failed, error),
    );
    frame.onClose = () => {
      if (isQuery) result.unsubscribe!();
      else if (result.arg && !result.arg.fixedCacheKey) result.reset?.();
    };
  } else {
    awaitValue(result, frame, 0);
  }
  if (waits) frame.holds++;
  // Abort then walks into the run as into a child, and needs no stack for a long line of them.
  if (run && !run.parent) frame.lastChild = run;

  frame.onStop = () => {
    if (frame.status !== Status.Aborted || isQuery) return;
    const { reason } = frame.value as Abort;
    try {
      // createAsyncThunk puts the reason into an action, and wants a string.
      result.abort?.(run || typeof reason === 'string' ? reason : undefined);
    } catch {
      // Work that cannot be stopped is not waited for.
      letGo();
    }
  };
}
