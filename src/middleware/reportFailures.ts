import { APART, type Frame } from '../core/frame.js';
import { Status } from '../core/outcome.js';
import type { Runtime } from '../core/runtime.js';
import { WATCHERS } from '../core/watchers.js';

/** Where a failure happened. */
export interface FailureInfo {
  /** The steps from the outermost to the one that failed, as in `['checkout', 'retry', 'pay']`. */
  path: string[];
}

export type OnError = (error: unknown, info: FailureInfo) => void;

/** A failure on its way up. Through `shared` it takes several ways, which share the `cause`. */
interface Failure {
  cause: { error: unknown; isReported?: boolean };
  /** From the step that holds it now, not included, to the one that failed. */
  path: string[];
}

/** A handler may throw again what it caught a little earlier. A long-lived one must not keep it all. */
const CAUGHT_KEPT = 20;

const isRollback = (error: unknown): error is { cause: unknown } =>
  !!(error as { orchestraReplace?: unknown } | undefined)?.orchestraReplace;

/** Whether a frame fails with this error, or with a `RollbackError` that has taken it in. */
function failsWith({ status, value }: Frame, error: unknown): boolean {
  if (status < Status.Failed) return false;
  if (Object.is(value, error)) return true;
  return isRollback(value) && (isRollback(error) || Object.is(value.cause, error));
}

/**
 * Follows failures up the tree, and reports each once, where nothing takes it any further. It gives
 * the function that is to be told of each frame as it closes.
 */
export function reportFailures(
  store: Runtime,
  onError: OnError,
  nameOf: (frame: Frame) => string[],
): (frame: Frame) => void {
  const held = new WeakMap<Frame, Failure[]>();
  const caught = new WeakMap<Frame, Failure[]>();
  const keepHeld = (frame: Frame, failure: Failure): void => {
    const list = held.get(frame) ?? [];
    list.push(failure);
    held.set(frame, list);
  };
  const keepCaught = (frame: Frame, failure: Failure): void => {
    caught.set(frame, [failure, ...(caught.get(frame) ?? []).slice(0, CAUGHT_KEPT)]);
  };

  const above = (frame: Frame): Frame | undefined =>
    frame.followers?.values().next().value ?? frame.parent;

  const report = (frame: Frame, { cause, path }: Failure): void => {
    if (cause.isReported) return;
    cause.isReported = true;
    const around = new Set([frame]);
    around.forEach((one) => above(one) && around.add(above(one)!));
    const outer = Array.from(around).slice(1).reverse().flatMap(nameOf);
    onError(cause.error, { path: outer.concat(path) });
  };

  const passOn = (frame: Frame, failure: Failure): void => {
    const parent = frame.parent!;
    const takers = Array.from(frame.followers ?? [])
      .concat(frame.index === APART ? [] : parent)
      .filter((taker) => failsWith(taker, failure.cause.error));
    const isOwnWork = parent === store.root || parent.find(WATCHERS)?.has(parent);
    if (takers.length) for (const taker of takers) keepHeld(taker, failure);
    else if (frame.catches && !isOwnWork) keepCaught(parent, failure);
    else report(frame, failure);
  };

  // While a thunk is on the stack, it may yet return a run that has failed already.
  let thunks = 0;
  const { dispatch } = store;
  store.dispatch = (step) => {
    const isThunk = Number(typeof step === 'function' || !(step as { type?: unknown }).type);
    thunks += isThunk;
    try {
      return dispatch(step);
    } finally {
      thunks -= isThunk;
    }
  };

  store.hasOnError = true;
  store.lose = (frame, error) => report(frame, { cause: { error }, path: nameOf(frame) });

  return (frame) => {
    if (frame.status < Status.Failed) return;
    const { value } = frame;
    const below = held.get(frame) ?? [];
    const known = below
      .concat(caught.get(frame) ?? [])
      .find(({ cause }) => Object.is(cause.error, value));
    const path = (known ?? below.find(({ cause }) => isRollback(cause.error)))?.path ?? [];
    // An end action that throws takes the place of the failure that it was to report.
    const replaced = below.filter(({ cause }) => !failsWith(frame, cause.error));
    for (const failure of [...replaced, { cause: known?.cause ?? { error: value }, path }]) {
      const named = { cause: failure.cause, path: nameOf(frame).concat(failure.path) };
      if (thunks && frame.parent === store.root) Promise.resolve().then(() => passOn(frame, named));
      else passOn(frame, named);
    }
  };
}
