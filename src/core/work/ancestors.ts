// Walks up from a step to all that wait for it.
import type { Scope } from '../plan/scope.js';
import { frameOfScope, type Frame } from '../runtime/frame.js';
import { up } from './walk.js';

/**
 * A frame and all that wait for it, through `shared` and returned runs too, nearest first. The walk
 * goes no further up from a frame for which `isLast` holds.
 */
export function waitingFor(frame: Frame, isLast?: (frame: Frame) => unknown): Set<Frame> {
  const found = new Set([frame]);
  // A set visits what is added while it is being walked.
  found.forEach((one) => {
    if (!isLast?.(one)) for (const above of up(one)) found.add(above);
  });
  return found;
}

/** The label of the nearest step around a scope that is of one of these kinds. */
export function labelAround(scope: Scope, kinds: string[]): string | undefined {
  const isOne = ({ plan }: Frame): boolean => kinds.includes(plan?.kind as string);
  const found = Array.from(waitingFor(frameOfScope(scope), isOne)).find(isOne);
  return found && String(found.plan!.label);
}
