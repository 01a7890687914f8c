import { DETACHED, Frame } from './frame.js';
import { Status } from './outcome.js';
import { planOf, type Prepared } from './plan.js';
import { awaitResult, isThenable } from './result.js';

/** Turns a list's entry into its step, when its turn comes. */
export type ToStep = (entry: Prepared, frame: Frame, index: number) => Prepared;

/**
 * Runs a step below `parent`, which gets the outcome through `receive`, at once or later.
 * Call it from the parent's own code: its plan, a hook, or `resume`.
 */
export function start(step: Prepared, parent: Frame, index = 0): void {
  let result: unknown;
  try {
    result = startInline(step, parent, index);
  } catch (error) {
    return parent.receive(Status.Failed, error, index);
  }
  if (result !== parent) parent.receive(Status.Succeeded, result, index);
}

/**
 * The heart of `start`, for loops. A synchronous action or thunk allocates nothing: its result is
 * returned, or its error thrown. For all else it returns `parent`, which will `receive` the outcome.
 */
export function startInline(step: Prepared, parent: Frame, index: number): unknown {
  if (parent.status) return parent;
  if (!step) return undefined;
  const { runtime } = parent;
  if (!planOf(step) && !runtime.observe) return dispatchStep(step, parent, index);
  open(new Frame(runtime, parent, index), step);
  return parent;
}

function dispatchStep(step: Prepared, parent: Frame, index: number): unknown {
  const result = parent.runtime.dispatch(step);
  if (!isThenable(result)) return result;
  awaitResult(result, parent, index);
  return parent;
}

function runAlone(frame: Frame, step: Prepared): void {
  const result = step ? dispatchStep(step, frame, 0) : undefined;
  if (result !== frame) frame.end(Status.Succeeded, result);
}

/** Runs a step in a new frame. */
export function open(frame: Frame, step: Prepared): void {
  const plan = planOf(step);
  frame.runtime.observe?.(frame, step);
  if (plan) frame.resume(plan.run, plan.body);
  else frame.resume(runAlone, step);
}

/** Runs cleanup: aborts from above do not reach it, and `parent` stays open until it has ended. */
export function startCleanup(
  step: Prepared,
  parent: Frame,
  onEnd: (status: Status, value: unknown) => void,
): void {
  const frame = new Frame(parent.runtime, parent, DETACHED);
  parent.holds++;
  frame.onEnd = () => {
    onEnd(frame.status, frame.value);
    parent.release();
  };
  open(frame, step);
}
