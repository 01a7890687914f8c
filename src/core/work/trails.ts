// An asker is a step that waits for the store's other work: an `idle` or a `cancelAll`. Each leaves a
// trail on the frames that wait for it, so that it can be found from above without a search.
import type { Frame } from '../runtime/frame.js';
import { Line } from './line.js';
import { up } from './walk.js';

export class Trails {
  /** For each frame on a trail, those that come next on the way down. */
  private next = new WeakMap<Frame, Line<Frame>>();

  /** If not, the frame waits for no asker. A circle of shared work may keep a trail that has ended. */
  has(frame: Frame | undefined): boolean {
    return this.next.has(frame!);
  }

  below(frame: Frame): IterableIterator<Frame> {
    return this.next.get(frame)?.values() ?? [].values();
  }

  /** Lays a trail up from an asker, or from a caller of work on a trail. Gives the frames that join. */
  add(start: Frame): Frame[] {
    const { next } = this;
    if (next.has(start)) return [];
    next.set(start, new Line());
    if (start.awaited) next.get(start)!.add(start.awaited);
    const joined = [start];
    for (const frame of joined) {
      for (const above of up(frame)) {
        if (!next.has(above)) {
          next.set(above, new Line());
          joined.push(above);
        }
        next.get(above)!.add(frame);
      }
    }
    return joined;
  }

  /** Takes the trail away above a frame that has ended, as far as it leads to nothing else. */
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
