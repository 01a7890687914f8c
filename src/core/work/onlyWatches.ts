// Tells a run that merely listens for actions from one that has something to finish.
import type { Scope } from '../plan/scope.js';
import type { Frame } from '../runtime/frame.js';
import { waitingFor } from './ancestors.js';

/** Whether a step waits for nothing but watchers. It stops at the first sign of other work. */
export function onlyWatches(step: Frame, watchers: Set<Scope>): boolean {
  const met = new Set([step]);
  const toVisit: [frame: Frame, withOlderSiblings: boolean][] = [[step, false]];
  while (toVisit.length) {
    const [frame, withOlderSiblings] = toVisit.pop()!;
    const { awaited, lastChild, previous } = frame;
    if (frame.status) return false;
    if (withOlderSiblings && previous) toVisit.push([previous, true]);
    if (watchers.has(frame)) continue;
    if (frame.entries || frame.suspensions || !(lastChild || awaited)) return false;
    if (lastChild) toVisit.push([lastChild, true]);
    if (!awaited) continue;
    // Work that is met again either has two callers here, or waits for itself in a circle.
    if (!met.has(awaited)) toVisit.push([awaited, false]);
    else if (waitingFor(frame).has(awaited)) return false;
    met.add(awaited);
  }
  return true;
}
