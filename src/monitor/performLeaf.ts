// Dispatches an action or a thunk as the core does, and tells a leaf what comes of it. It is apart
// from the core's own way, so that an app without a monitor does not pay for it.
import { isThenable } from '../core/input/values.js';
import { Status, type Outcome, type Then } from '../core/kernel/outcome.js';
import type { Prepared } from '../core/plan/scope.js';
import { goOn } from '../core/redux/awaitResult.js';
import { awaitInFrame, dispatchStep, isRich } from '../core/redux/perform.js';
import { readError, readValue } from '../core/redux/readOutcome.js';
import { Frame } from '../core/runtime/frame.js';
import { requestsOf } from '../core/toolkit/requestLog.js';

/** What the monitor keeps for an action or a thunk, which has no frame to keep it on. */
export interface Leaf {
  /** The frame that runs it. */
  readonly frame: Frame;
  /** It has thrown or rejected. Its frame is about to fail with that, unless it has stopped. */
  onFailure(error: unknown): void;
  /** Dispatching it has returned. */
  onReturn(result: unknown): void;
  /** Its promise has given its result. */
  onValue(value: unknown): void;
  /** Its promise has rejected after the frame had stopped. */
  onLateRejection(error: unknown): void;
  /** It has returned work that can be aborted, which gets this frame. */
  onFrame(frame: Frame): void;
}

/** Gives the step's result, or the leaf's frame if `then` will get it. */
export function performLeaf(leaf: Leaf, step: Prepared, then: Then, index?: number): unknown {
  const { frame } = leaf;
  const before = requestsOf(frame).last;
  let result;
  try {
    result = dispatchStep(frame, step);
  } catch (error) {
    leaf.onFailure(error);
    throw error;
  }
  leaf.onReturn(result);
  if (!isThenable(result)) return result;
  if (isRich(result)) {
    const own = new Frame(frame.store, frame, then, index);
    leaf.onFrame(own);
    awaitInFrame(own, result, step, before);
  } else awaitLeaf(leaf, result, then, index);
  return frame;
}

function awaitLeaf(leaf: Leaf, promise: PromiseLike<unknown>, then: Then, index?: number): void {
  const { frame } = leaf;
  frame.suspensions++;
  Promise.resolve(promise).then(
    (value) => {
      frame.suspensions--;
      if (!frame.status)
        goOn(frame, then, index, value, tell(leaf, value, readValue(frame, value)));
    },
    (error) => {
      if (frame.status) leaf.onLateRejection(error);
      else goOn(frame, then, index, error, tell(leaf, error, readError(frame, error)));
    },
  );
}

function tell(leaf: Leaf, value: unknown, outcome: Outcome | undefined): Outcome | undefined {
  if (outcome === undefined) leaf.onValue(value);
  else if (outcome.status === Status.Failed) leaf.onFailure(outcome.value);
  return outcome;
}
