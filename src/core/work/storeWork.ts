// A store's work is its live runs, and the steps that its watchers have started. This is what all
// the steps that wait for it have in common, so that each need not find it out for itself.
import type { Scope } from '../plan/scope.js';
import { frameOfScope, type Frame } from '../runtime/frame.js';
import { waitingFor } from './ancestors.js';
import { onlyWatches } from './onlyWatches.js';
import { membersOf, WATCHERS } from './watchers.js';

export class StoreWork {
  readonly watchers: Set<Scope>;
  /** Work that was found unfinished. The store is only searched again when none of it counts. */
  private unfinished: Frame[] = [];
  /** The frames around the askers, until `forget`. */
  private asking: Set<Frame> | undefined = undefined;

  /** `askers` are the steps that wait for the store's other work. */
  constructor(
    private root: Frame,
    private askers: Map<Frame, unknown>,
  ) {
    this.watchers = membersOf(root, WATCHERS);
  }

  /** Is to be called whenever the tree may have changed. */
  forget(): void {
    this.asking = undefined;
  }

  /** The runs, oldest first, and then the watchers' steps. */
  all(): Frame[] {
    const parents = [this.root, ...Array.from(this.watchers, frameOfScope)];
    return parents.flatMap((parent) => {
      const children = [];
      for (let child = parent.lastChild; child; child = child.previous) children.push(child);
      return children.reverse();
    });
  }

  isWork(frame: Frame): boolean {
    // A run that a thunk has returned is part of the work around that thunk.
    if (frame.isCompleted || frame.awaiters?.size) return false;
    return this.watchers.has(frame.parent!) || !onlyWatches(frame, this.watchers);
  }

  /**
   * Whether any work but `own` is left to wait for. Work that is itself asking never counts, since
   * that wait would not end. Nor does a watcher's step that only watches.
   */
  hasUnfinished(own: Set<Frame>): boolean {
    const isUnfinished = (frame: Frame): boolean =>
      !this.isAsking(frame) && this.isWork(frame) && !onlyWatches(frame, this.watchers);
    const { unfinished } = this;
    for (let index = unfinished.length - 1; index >= 0; index--) {
      if (!isUnfinished(unfinished[index])) unfinished.splice(index, 1);
      else if (!own.has(unfinished[index])) return true;
    }
    this.unfinished = this.all().filter(isUnfinished);
    return this.unfinished.some((frame) => !own.has(frame));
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
