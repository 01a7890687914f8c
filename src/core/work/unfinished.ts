// Knows the pieces of work that an asker has to wait for. A piece that only watches is none. Nor is
// one that is itself asking, since that wait would not end.
import type { Frame } from '../runtime/frame.js';
import { Findings } from './findings.js';
import { OrderedSet } from './orderedSet.js';
import { isReturned, type StoreWork, type Tracker } from './storeWork.js';
import { isAround, walk, type Way } from './walk.js';

export class Unfinished implements Tracker {
  /** Every unfinished piece is here. The others leave when a search comes to them. */
  private pieces = new OrderedSet<Frame>();
  private asking = new Findings((piece) => this.reconsider(piece));

  constructor(
    private work: StoreWork,
    private askers: Map<Frame, unknown>,
  ) {
    work.addTracker(this);
  }

  reconsider(piece: Frame): void {
    this.pieces.add(piece);
  }

  onChange(frame: Frame): void {
    this.asking.dropFor(frame);
    if (frame.isCompleted) this.pieces.delete(frame);
  }

  /** The first of these askers that has nothing to wait for. */
  findFree(askers: Iterable<Frame>): Frame | undefined {
    const { pieces, work } = this;
    const holdsUpAll = (piece: Frame): boolean => {
      if (this.isUnfinished(piece)) return !work.askerPaths.has(piece);
      pieces.delete(piece);
      return false;
    };
    if (pieces.some(holdsUpAll)) return undefined;
    // What is left has an asker in the step of one of its watchers, and is that asker's own work.
    for (const asker of askers) {
      if (!pieces.some((piece) => !isAround(piece, asker))) return asker;
    }
    return undefined;
  }

  private isUnfinished(piece: Frame): boolean {
    if (piece.isCompleted || isReturned(piece)) return false;
    return !this.isAsking(piece) && !this.work.onlyWatches(piece);
  }

  private isAsking(piece: Frame): boolean {
    const { askerPaths, watchers } = this.work;
    if (!askerPaths.has(piece)) return false;
    const way: Way = (frame) => (watchers.has(frame) ? [].values() : askerPaths.below(frame));
    // It holds until the asker stops, or a caller on the way to it leaves.
    const callers = [];
    for (const frame of walk(piece, way)) {
      if (frame.awaited) callers.push(frame);
      if (frame.status || !this.askers.has(frame)) continue;
      this.asking.keep(piece, [frame, ...callers]);
      return true;
    }
    return false;
  }
}
