import { APART, Frame } from './frame.js';
import type { Prepared } from './plan.js';
import type { Scope } from './scope.js';
import { open } from './start.js';
import { waitingFor } from './tree.js';

/** A step that has several parents, its callers. It is aborted when the last of them has stopped. */
export interface SharedWork {
  readonly scope: Scope;
  /** Makes the work's outcome the caller's. */
  join(caller: Scope): void;
  start(step: Prepared): void;
  /** Notes that a step waits for the work to end. It says no if the work waits for that step. */
  addHeir(heir: Scope): boolean;
  /** Those that wait for it. One that has stopped stays only if the work has stopped too. */
  callers(): Scope[];
}

/** Whether the work cannot end before the frame has. */
function waitsFor(work: Frame, frame: Frame): boolean {
  const found = waitingFor(frame);
  found.forEach(({ heirs }) =>
    heirs?.forEach((heir) => heir.status || waitingFor(heir).forEach((one) => found.add(one))),
  );
  return found.has(work);
}

/** Whether anything but other shared work, in a circle, still waits for the frame. */
function isNeeded(work: Frame): boolean {
  const isLast = (frame: Frame): boolean => !!frame.status || frame.isCleanup;
  const isWanted = (frame: Frame): boolean =>
    !frame.status && (frame.isCleanup ? !waitsFor(work, frame) : frame.parent === work.store.root);
  // Most work has a plain caller among the first, so each is asked on its own.
  for (const caller of work.followers!) {
    const above = waitingFor(caller, (frame) => frame === work || isLast(frame));
    if (Array.from(above).some((frame) => isWanted(frame) && !frame.followers)) return true;
  }
  return false;
}

/** Makes shared work that sees what its first caller sees. */
export function createSharedWork(first: Scope): SharedWork {
  const work = new Frame((first as Frame).store, first as Frame, undefined, APART);
  const callers = (work.followers = new Set<Frame>());
  const leave = (caller: Frame): void => {
    caller.leader = undefined;
    if (callers.delete(caller)) caller.release();
  };

  work.isNeeded = () => isNeeded(work);
  work.onEnd = () => {
    // All have the outcome before the first goes on, which might cancel the key.
    callers.forEach((caller) => caller.end(work.status, work.value));
    callers.forEach(leave);
  };

  return {
    scope: work,
    join(scope) {
      const caller = scope as Frame;
      caller.leader = work;
      caller.holds++;
      callers.add(caller);
      // It waits for the cleanup of work that has stopped, unless that work waits for it in turn.
      caller.onStop(() => (!work.status || waitsFor(work, caller)) && leave(caller));
    },
    start: (step) => open(work, step),
    addHeir(heir) {
      if (waitsFor(work, heir as Frame)) return false;
      (work.heirs ??= new Set()).add(heir as Frame);
      heir.defer(() => work.heirs!.delete(heir as Frame));
      return true;
    },
    callers: () => Array.from(callers),
  };
}
