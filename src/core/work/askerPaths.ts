// An asker is a step that waits for the store's other work: an `idle` or a `cancelAll`. This keeps
// the paths that lead down to the askers, so that one can be found from above without a search.
import type { Frame } from '../runtime/frame.js';
import { OrderedSet } from './orderedSet.js';
import { up } from './walk.js';

export class AskerPaths {
  /** For each frame on a path, those that come next on the way down. */
  private next = new WeakMap<Frame, OrderedSet<Frame>>();

  /** If not, the frame waits for no asker. A circle of shared work may keep a path that has ended. */
  has(frame: Frame | undefined): boolean {
    return this.next.has(frame!);
  }

  below(frame: Frame): IterableIterator<Frame> {
    return this.next.get(frame)?.values() ?? [].values();
  }

  /** Adds the paths up from an asker, or from a caller of work on a path. Gives the frames that join. */
  add(start: Frame): Frame[] {
    const { next } = this;
    if (next.has(start)) return [];
    next.set(start, new OrderedSet());
    if (start.awaited) next.get(start)!.add(start.awaited);
    const joined = [start];
    for (const frame of joined) {
      for (const above of up(frame)) {
        if (!next.has(above)) {
          next.set(above, new OrderedSet());
          joined.push(above);
        }
        next.get(above)!.add(frame);
      }
    }
    return joined;
  }

  /** Removes the paths above a frame that has ended, as far as they lead to nothing else. */
  remove(end: Frame): void {
    const leaving = [end];
    for (const frame of leaving) {
      if (!this.next.delete(frame)) continue;
      for (const above of up(frame)) {
        const next = this.next.get(above);
        if (next?.delete(frame) && !next.size) leaving.push(above);
      }
    }
  }
}
