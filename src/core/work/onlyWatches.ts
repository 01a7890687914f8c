// Tells a run that merely listens for actions from one that has something to finish.
import type { Scope } from '../plan/scope.js';
import type { Frame } from '../runtime/frame.js';
import { down, isAround, walk, type Way } from './walk.js';

/**
 * If a step waits for nothing but watchers, gives its frames down to those watchers. It stops at the
 * first sign of other work.
 */
export function framesIfOnlyWatching(step: Frame, watchers: Set<Scope>): Set<Frame> | undefined {
  const met = new Set<Frame>();
  const way: Way = (frame) => (watchers.has(frame) ? [].values() : down(frame));
  for (const frame of walk(step, way, met)) {
    const { awaited, lastChild } = frame;
    if (frame.status) return undefined;
    if (watchers.has(frame)) continue;
    if (frame.entries || frame.suspensions || !(lastChild || awaited)) return undefined;
    // Work that is met again either has two callers here, or waits for itself in a circle.
    if (awaited && met.has(awaited) && isAround(awaited, frame)) return undefined;
  }
  return met;
}
