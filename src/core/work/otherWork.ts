// A store's work is its live runs, and the steps that its watchers have started. This is that work
// as one step sees it: all but the part that the step itself is in.
import type { Scope } from '../plan/scope.js';
import { frameOfScope, type Frame } from '../runtime/frame.js';
import { waitingFor } from './ancestors.js';
import { onlyWatches } from './onlyWatches.js';
import { shieldsBehind } from './setOff.js';
import { membersOf, WATCHERS } from './watchers.js';

/** It remembers enough between two looks that a look costs about as much as has changed. */
export class OtherWork {
  private watchers: Set<Scope>;
  /** Work that was found unfinished. The store is only searched again when all of it is done. */
  private unfinished: Frame[] = [];

  /** For each running shield, the watchers' steps that were spared for its sake. */
  private spared = new WeakMap<Frame, Set<Frame>>();

  // These three hold for one look.
  private changed: Frame[] = [];
  private own = new Set<Frame>();
  private asking: Set<Frame> | undefined = undefined;

  /** `askers` are all the steps that wait for the store's other work, this one among them. */
  constructor(
    private asker: Frame,
    private askers: Map<Frame, unknown>,
  ) {
    this.watchers = membersOf(asker, WATCHERS);
  }

  /** Begins a look. `changed` are the frames that have run code or ended since the last. */
  update(changed: Frame[]): void {
    this.changed = changed;
    this.own = waitingFor(this.asker);
    this.asking = undefined;
  }

  /** The work to abort: the runs, oldest first, and then the watchers' steps. */
  running(): Scope[] {
    const isRunning = (frame: Frame): boolean =>
      !frame.status && this.isWork(frame) && !this.isSpared(frame);
    const setsRunning = (frame: Frame): boolean =>
      this.above(frame).some(isRunning) ||
      (frame.isCompleted && Array.from(this.spared.get(frame) ?? []).some(isRunning));
    const mayHaveAny = !this.unfinished.length || this.changed.some(setsRunning);
    return mayHaveAny ? this.all().filter(isRunning) : [];
  }

  /**
   * Whether none is left to wait for. Work that is itself asking never counts, since that wait would
   * not end. Nor does a watcher's step that only watches.
   */
  isOver(): boolean {
    const isUnfinished = (frame: Frame): boolean =>
      this.isWork(frame) && !this.isAsking(frame) && !onlyWatches(frame, this.watchers);
    const { unfinished } = this;
    while (unfinished.length && !isUnfinished(unfinished[unfinished.length - 1])) unfinished.pop();
    if (!unfinished.length) this.unfinished = this.all().filter(isUnfinished);
    return !this.unfinished.length;
  }

  private all(): Frame[] {
    const parents = [this.asker.store.root, ...Array.from(this.watchers, frameOfScope)];
    return parents.flatMap((parent) => {
      const children = [];
      for (let child = parent.lastChild; child; child = child.previous) children.push(child);
      return children.reverse();
    });
  }

  private isRunOrWatched = ({ parent }: Frame): boolean =>
    parent === this.asker.store.root || this.watchers.has(parent!);

  /** The runs and the watchers' steps that a change in a frame may have set running. */
  private above(frame: Frame): Frame[] {
    // That a watcher has heard an action changes nothing above it. But it may itself be a watcher's step.
    if (!frame.status && this.watchers.has(frame))
      return this.watchers.has(frame.parent!) ? [frame] : [];
    const isLast = (one: Frame): unknown =>
      one.link.isDetached ? one.status : !one.awaiters?.size && this.isRunOrWatched(one);
    return Array.from(waitingFor(frame, isLast)).filter(this.isRunOrWatched);
  }

  private isWork(frame: Frame): boolean {
    // A run that a thunk has returned is part of the work around that thunk.
    if (frame.isCompleted || this.own.has(frame) || frame.awaiters?.size) return false;
    return this.watchers.has(frame.parent!) || !onlyWatches(frame, this.watchers);
  }

  private isSpared(step: Frame): boolean {
    const shields = shieldsBehind(step).filter((shield) => !this.own.has(shield));
    for (const shield of shields)
      this.spared.set(shield, (this.spared.get(shield) ?? new Set<Frame>()).add(step));
    return shields.length > 0;
  }

  private isAsking(frame: Frame): boolean {
    const isWatched = ({ parent }: Frame): boolean => this.watchers.has(parent!);
    this.asking ??= new Set(
      Array.from(this.askers.keys()).flatMap((asker) =>
        asker.status ? [] : Array.from(waitingFor(asker, isWatched)),
      ),
    );
    return this.asking.has(frame);
  }
}
