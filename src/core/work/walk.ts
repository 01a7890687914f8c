// Searches among steps that wait for each other. Shared work can have any number of callers, so
// these go one frame at a time, and cost no more than the caller reads.
import type { Frame } from '../runtime/frame.js';

/** Gives the frames that a walk goes on to. */
export type Way = (frame: Frame) => IterableIterator<Frame>;

/** To the frames that wait for this one. */
export function* up({ awaiters, parent, link }: Frame): IterableIterator<Frame> {
  if (awaiters) yield* awaiters;
  if (parent && !link.isDetached) yield parent;
}

/** To the frames that this one waits for. */
export function* down({ awaited, lastChild }: Frame): IterableIterator<Frame> {
  if (awaited) yield awaited;
  for (let child = lastChild; child; child = child.previous) yield child;
}

/** All that can be reached from `start`, depth first. It passes over those in `met`, and adds the rest. */
export function* walk(start: Frame, way: Way, met = new Set<Frame>()): IterableIterator<Frame> {
  const path: Iterator<Frame>[] = [[start].values()];
  while (path.length) {
    const { done, value: frame } = path[path.length - 1].next();
    if (done) path.pop();
    else if (!met.has(frame)) {
      met.add(frame);
      yield frame;
      path.push(way(frame));
    }
  }
}

/** Whether `outer` waits for `inner`. It searches from both ends, and so takes the shorter way. */
export function isAround(
  outer: Frame,
  inner: Frame,
  fromOuter = walk(outer, down),
  fromInner = walk(inner, up),
): boolean {
  for (const above of fromInner) {
    const below = fromOuter.next();
    if (below.done) return false;
    if (above === outer || below.value === inner) return true;
  }
  return false;
}
