// The work of a store as one step sees it: all but the part that the step itself is in.
import type { Scope } from '../plan/scope.js';
import type { Frame } from '../runtime/frame.js';
import { waitingFor } from './ancestors.js';
import { shieldsBehind } from './setOff.js';
import type { StoreWork } from './storeWork.js';

/** It remembers enough between two looks that a look costs about as much as has changed. */
export class OtherWork {
  /** Whether `isOver` has last said no. */
  private isWaiting = false;
  /** For each running shield, the watchers' steps that were spared for its sake. */
  private spared = new WeakMap<Frame, Set<Frame>>();

  // These two hold for one look.
  private changed: Frame[] = [];
  private around: Set<Frame> | undefined = undefined;

  constructor(
    private asker: Frame,
    private work: StoreWork,
  ) {}

  /** Begins a look. `changed` are the frames that have run code or ended since the last. */
  update(changed: Frame[]): void {
    this.changed = changed;
    this.around = undefined;
  }

  /** The work to abort: the runs, oldest first, and then the watchers' steps. */
  running(): Scope[] {
    const isRunning = (frame: Frame): boolean =>
      !frame.status && !this.own.has(frame) && this.work.isWork(frame) && !this.isSpared(frame);
    const setsRunning = (frame: Frame): boolean =>
      this.above(frame).some(isRunning) ||
      (frame.isCompleted && Array.from(this.spared.get(frame) ?? []).some(isRunning));
    const mayHaveAny = !this.isWaiting || this.changed.some(setsRunning);
    return mayHaveAny ? this.work.all().filter(isRunning) : [];
  }

  /** Whether none is left to wait for. */
  isOver(): boolean {
    this.isWaiting = this.work.hasUnfinished(this.own);
    return !this.isWaiting;
  }

  private get own(): Set<Frame> {
    return (this.around ??= waitingFor(this.asker));
  }

  private isRunOrWatched = ({ parent }: Frame): boolean =>
    parent === this.asker.store.root || this.work.watchers.has(parent!);

  /** The runs and the watchers' steps that a change in a frame may have set running. */
  private above(frame: Frame): Frame[] {
    const { watchers } = this.work;
    // That a watcher has heard an action changes nothing above it. But it may itself be a watcher's step.
    if (!frame.status && watchers.has(frame)) return watchers.has(frame.parent!) ? [frame] : [];
    const isLast = (one: Frame): unknown =>
      one.link.isDetached ? one.status : !one.awaiters?.size && this.isRunOrWatched(one);
    return Array.from(waitingFor(frame, isLast)).filter(this.isRunOrWatched);
  }

  private isSpared(step: Frame): boolean {
    const shields = shieldsBehind(step).filter((shield) => !this.own.has(shield));
    for (const shield of shields)
      this.spared.set(shield, (this.spared.get(shield) ?? new Set<Frame>()).add(step));
    return shields.length > 0;
  }
}
