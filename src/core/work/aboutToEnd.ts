// Tells whether a run may get somewhere within this task, without a timer or the network.
import { lookUp } from '../plan/state.js';
import type { Frame } from '../runtime/frame.js';
import { frameOf } from '../runtime/run.js';
import { REQUEST_ID } from '../toolkit/adopt.js';
import { requestsOf } from '../toolkit/requestLog.js';
import type { Run } from '../types/steps.js';
import { down, walk } from './walk.js';

/** The frames of a run, with those of the work that it awaits. */
const framesOf = (run: Run<unknown>): Frame[] => Array.from(walk(frameOf(run)!, down));

/** Whether a step is running, is a request that has had its last action, or waits for a promise. */
export function hasStepAboutToEnd(run: Run<unknown>): boolean {
  return framesOf(run).some((frame) => {
    const id = lookUp(frame, REQUEST_ID);
    if (frame.entries || frame.isCompleted) return true;
    if (id) return !requestsOf(frame).isOpen(id);
    // A task ends only after its children, so they decide.
    return frame.suspensions && !(frame.lastChild && frame.plan?.kind === 'task');
  });
}

/**
 * Notes that the run's open requests are going to be aborted. A createAsyncThunk whose `condition`
 * refuses because of one of them is then asked again, as it would be after the abort.
 */
export function expectAbort(run: Run<unknown>): void {
  for (const frame of framesOf(run)) {
    const id = lookUp(frame, REQUEST_ID);
    const log = requestsOf(frame);
    if (!id || frame.status || !log.isOpen(id)) continue;
    log.aborting.set(id, new Promise((ended) => frame.defer(() => ended(log.aborting.delete(id)))));
  }
}
