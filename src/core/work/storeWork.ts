// A store's work comes in pieces: its live runs, and the steps that its watchers have started. While
// any asker waits, this follows the tree and tells its trackers what to look at again. So the store
// is searched only once.
import type { JobHooks } from '../kernel/scheduler.js';
import type { Scope } from '../plan/scope.js';
import { frameOfScope, type Frame } from '../runtime/frame.js';
import { AskerPaths } from './askerPaths.js';
import { Findings } from './findings.js';
import { framesIfOnlyWatching } from './onlyWatches.js';
import { down } from './walk.js';
import { membersOf, WATCHERS } from './watchers.js';

export interface Tracker {
  /** The piece is new, or may no longer only watch. */
  reconsider(piece: Frame): void;
  /** The frame has stopped, run its own code, or completed. */
  onChange(frame: Frame): void;
  /** The frame has begun to wait for an asker. */
  onAskerBelow?(frame: Frame): void;
}

export class StoreWork implements JobHooks {
  readonly watchers: Set<Scope>;
  readonly askerPaths = new AskerPaths();
  private trackers: Tracker[] = [];
  private watching = new Findings((piece) => this.reconsider(piece));

  constructor(
    readonly root: Frame,
    private afterProgress: () => void,
  ) {
    this.watchers = membersOf(root, WATCHERS);
  }

  /** It is told of the pieces that are there: the runs, oldest first, and then the watchers' steps. */
  addTracker(tracker: Tracker): void {
    this.trackers.push(tracker);
    for (const parent of [this.root, ...Array.from(this.watchers, frameOfScope)]) {
      for (const piece of Array.from(down(parent)).reverse()) tracker.reconsider(piece);
    }
  }

  addPath(start: Frame): void {
    for (const frame of this.askerPaths.add(start))
      for (const tracker of this.trackers) tracker.onAskerBelow?.(frame);
  }

  /** Whether a piece waits for nothing but watchers. */
  onlyWatches(piece: Frame): boolean {
    if (this.watching.has(piece)) return true;
    const frames = framesIfOnlyWatching(piece, this.watchers);
    if (frames) this.watching.keep(piece, Array.from(frames));
    return !!frames;
  }

  onStart(frame: Frame): void {
    const parent = frame.parent!;
    if (parent === this.root || this.watchers.has(parent)) this.reconsider(frame);
    else this.watching.dropFor(parent);
  }

  onStop(frame: Frame): void {
    this.onChange(frame);
  }

  onProgress(frame: Frame): void {
    if (frame.isCompleted) this.askerPaths.remove(frame);
    else if (this.askerPaths.has(frame.awaited)) this.addPath(frame);
    this.onChange(frame);
    this.afterProgress();
  }

  private onChange(frame: Frame): void {
    // That a watcher has heard an action changes nothing above it.
    if (frame.status || !this.watchers.has(frame)) this.watching.dropFor(frame);
    for (const tracker of this.trackers) tracker.onChange(frame);
  }

  private reconsider(piece: Frame): void {
    for (const tracker of this.trackers) tracker.reconsider(piece);
  }
}

/** A run that a thunk has returned is no piece of its own, but part of the work around that thunk. */
export const isReturned = (piece: Frame): boolean => !!piece.awaiters?.size;
