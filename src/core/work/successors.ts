// A caller that comes while shared work is stopping waits for its end, and then starts it anew. It
// is that work's successor. The tree does not show this wait, but it can close a circle like any other.
import { stateOf, type StateKey } from '../plan/state.js';
import type { Frame } from '../runtime/frame.js';
import { down, isAround, up, walk } from './walk.js';

const SUCCESSORS: StateKey<WeakMap<Frame, Set<Frame>>> = 'successors';
const PREDECESSOR: StateKey<WeakMap<Frame, Frame>> = 'predecessor';

export function noteSuccessor(work: Frame, successor: Frame): void {
  const byWork = stateOf(work, SUCCESSORS, () => new WeakMap());
  const successors = byWork.get(work) ?? new Set<Frame>();
  byWork.set(work, successors.add(successor));
  stateOf(work, PREDECESSOR, () => new WeakMap()).set(successor, work);
  successor.defer(() => successors.delete(successor));
}

function* upWithSuccessors(frame: Frame): IterableIterator<Frame> {
  yield* up(frame);
  for (const successor of stateOf(frame, SUCCESSORS)?.get(frame) ?? []) {
    if (!successor.status) yield successor;
  }
}

function* downWithPredecessor(frame: Frame): IterableIterator<Frame> {
  yield* down(frame);
  const predecessor = stateOf(frame, PREDECESSOR)?.get(frame);
  if (predecessor && !frame.status) yield predecessor;
}

/**
 * Whether the work cannot end before the frame has. `unrelated` holds frames that it is known not
 * to wait for, and gets those that this search adds.
 */
export function waitsFor(work: Frame, frame: Frame, unrelated = new Set<Frame>()): boolean {
  const fromFrame = walk(frame, upWithSuccessors, unrelated);
  const isWaiting = isAround(work, frame, walk(work, downWithPredecessor), fromFrame);
  if (isWaiting) unrelated.clear();
  return isWaiting;
}
