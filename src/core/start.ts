import { Frame, type Code } from './frame.js';
import { DEV } from './mode.js';
import type { Catches } from './outcome.js';
import { planOf, type Prepared } from './plan.js';
import { awaitResult, isThenable } from './result.js';
import { warn } from './warn.js';

/** Turns a list's entry into its step, when its turn comes. */
export type ToStep = (entry: Prepared, frame: Frame, index: number) => Prepared;

/**
 * Runs a step in a new frame below `parent`. If the child before has ended synchronously, the code
 * that started it is still on the stack. This one then waits for that, so a loop needs no stack.
 */
export function start(
  parent: Frame,
  step: Prepared,
  next: Code,
  catches?: Catches,
  isCleanup?: boolean,
  index?: number,
): void {
  if (parent.status && !isCleanup) return;
  const frame = new Frame(parent.store, parent, next, index, catches, isCleanup);
  if (parent.busy > 1) (parent.jobs ??= []).push(open.bind(null, frame, step));
  else open(frame, step);
}

/** Runs a step in the frame that was made for it. */
export function open(frame: Frame, step: Prepared): void {
  if (frame.status) return;
  const plan = (frame.plan = planOf(step) as Frame['plan']);
  frame.store.observe?.(frame, step);
  if (plan !== undefined) frame.resume(frame.runPlan);
  else frame.resume(dispatchAlone, step);
}

export function dispatchAlone(this: Frame, step: Prepared): void {
  const result = step ? dispatchStep(this, step, this.succeed, 0) : undefined;
  if (result === this) return;
  if (this.store.paused) this.resume(this.succeed, result);
  else this.succeed(result);
}

/**
 * `start`, for the loops of sequences and parallel steps. A synchronous action or thunk allocates
 * nothing: its result is returned, or its error thrown. For all else it returns `parent`.
 */
export function startInline(parent: Frame, step: Prepared, next: Code, index: number): unknown {
  if (parent.status) return parent;
  if (step === undefined) return undefined;
  const { store } = parent;
  if (planOf(step) === undefined && store.observe === undefined && store.paused === undefined) {
    return dispatchStep(parent, step, next, index);
  }
  start(parent, step, next, undefined, false, index);
  return parent;
}

export function dispatchStep(
  parent: Frame,
  step: Prepared,
  next: Code,
  index: number,
  isRepeat?: boolean,
): unknown {
  const { store } = parent;
  const { lastRequest: before, sent, returned } = store;
  store.sent = step;
  store.returned = undefined;
  let result;
  try {
    result = send(parent, step);
    // If a middleware before ours drops what comes back, ours has kept it.
    if (result === undefined) result = store.returned;
  } finally {
    store.sent = sent;
    store.returned = returned;
  }
  if (DEV && typeof result === 'function' && typeof step === 'function' && !step.length) {
    warn(
      parent,
      step,
      'this thunk returns a function, which nothing runs. Pass the step itself: [fetchUser(1)], not [() => fetchUser(1)]. To make it at its turn, use chain.',
    );
  }
  if (!isThenable(result)) return result;
  awaitResult(parent, result, next, index, !isRepeat && step, before);
  return parent;
}

/** Dispatches for a frame. */
export function send(frame: Frame, step: unknown): unknown {
  const { store } = frame;
  return store.relay !== undefined ? store.relay.send(frame, step) : store.dispatch(step);
}
