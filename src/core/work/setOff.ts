// A cleanup may dispatch an action and wait for a watcher's answer. So a watcher's step remembers
// what has set it off, and `cancelAll` spares it while that is a running shield.
import type { Then } from '../kernel/outcome.js';
import { senderOfHeard } from '../listen/actionBus.js';
import { CATCH_ALL } from '../plan/catches.js';
import type { Prepared, Scope } from '../plan/scope.js';
import { lookUp, provide, type StateKey } from '../plan/state.js';
import { frameOfScope, isWithin, type Frame } from '../runtime/frame.js';
import { waitingFor } from './ancestors.js';
import { isAround } from './walk.js';

interface SetOff {
  watcher: Frame;
  /** The shields around the step that dispatched, and the runs and shared work that may get one. */
  origins: Frame[];
}

const SET_OFF: StateKey<SetOff> = 'setOff';

/** Starts a watcher's step, in answer to the action that the watcher is hearing. */
export function runAnswer(scope: Scope, step: Prepared, then: Then): void {
  const watcher = frameOfScope(scope);
  const { context } = watcher;
  const sender = senderOfHeard(scope);
  if (sender) provide(watcher, SET_OFF, { watcher, origins: originsOf(sender, watcher) });
  watcher.run(step, then, CATCH_ALL);
  watcher.context = context;
}

function originsOf(sender: Frame, watcher: Frame): Frame[] {
  const origins = new Set(lookUp(sender, SET_OFF)?.origins);
  for (let frame: Frame | undefined = sender; frame; frame = frame.parent) {
    if (frame.link.isShielded || frame.link.isDetached || frame.parent === frame.store.root)
      origins.add(frame);
    if (frame.link.isDetached) break;
  }
  return Array.from(origins).filter((origin) => !origin.isCompleted && !isWithin(watcher, origin));
}

/** The running shields that have set a watcher's step off. One around its watcher does not count. */
export function shieldsBehind(step: Frame): Frame[] {
  const setOff = lookUp(step, SET_OFF);
  if (!setOff?.origins.length) return [];
  return setOff.origins
    .flatMap((origin) => (origin.isCompleted ? [] : Array.from(waitingFor(origin))))
    .filter(
      (frame) => frame.link.isShielded && !frame.isCompleted && !isAround(frame, setOff.watcher),
    );
}
