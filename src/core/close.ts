import { APART, type Frame } from './frame.js';
import { Status } from './outcome.js';

/** Lets go of a hold on a frame that may have stopped. After the last, it cleans up and closes. */
export function windDown(frame: Frame): void {
  const { store } = frame;
  while (store.paused === undefined) {
    if (--frame.holds || !frame.status) return;
    if (frame.cleanups === undefined) return close(frame);
    const { cleanup, older } = frame.cleanups;
    frame.cleanups = older;
    frame.holds++;
    try {
      cleanup.call(frame, frame.value, frame.status);
    } catch (error) {
      frame.end(Status.Broken, error);
    }
  }
  store.paused.push(windDown.bind(null, frame));
}

function close(frame: Frame): void {
  const { store, status, value, next, index } = frame;
  const parent = frame.parent!;
  store.observeEnd?.(frame);
  frame.onEnd?.();
  store.onProgress?.();
  if (index === APART) return;

  const { older, younger } = frame;
  if (older !== undefined) older.younger = younger;
  if (younger !== undefined) younger.older = older;
  else parent.lastChild = older;
  // The caller may keep a run for long. That must not keep its steps, or its neighbours.
  frame.steps = frame.plan = frame.older = frame.younger = undefined;
  // The parent was going to handle it, but has stopped since.
  if (status === Status.NotUndone && parent.status) parent.end(status, value);
  if (next === undefined) return parent.release();
  if ((!parent.status && store.paused === undefined) || frame.isCleanup) {
    // The parent's own code takes over this hold, so that the parent can close as soon as it returns.
    parent.holds--;
    return parent.enter(next, value, status, index);
  }
  parent.resume(next, value, status, index);
  parent.release();
}
