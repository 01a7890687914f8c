// Lets `idle` and `cancelAll`, the askers, look at the store's work whenever it may have changed.
import type { Scope } from '../plan/scope.js';
import { stateOf, type StateKey } from '../plan/state.js';
import { isAtRest } from '../redux/runtime.js';
import { frameOfScope, type Frame } from '../runtime/frame.js';
import { OrderedSet } from './orderedSet.js';
import { StoreWork } from './storeWork.js';
import { Sweeps, type Abort } from './sweeps.js';
import { Unfinished } from './unfinished.js';

/** It exists while any asker waits. */
const ASKERS: StateKey<Askers> = 'askers';

/**
 * Calls `end` once the store has no other work left. Until then `abort`, if it is given, gets the
 * work that is still running, now and whenever there is more.
 */
export function followWork(scope: Scope, end: () => void, abort?: Abort): void {
  const asker = frameOfScope(scope);
  stateOf(scope, ASKERS, () => new Askers(asker.store.root)).add(asker, end, abort);
}

class Askers {
  private waiting = new OrderedSet<Frame>();
  private ends = new Map<Frame, () => void>();
  private work: StoreWork;
  private unfinished: Unfinished;
  private sweeps: Sweeps | undefined = undefined;
  private reasonsToLook = 0;

  constructor(root: Frame) {
    root.scheduler.hooks = this.work = new StoreWork(root, () => this.lookLater());
    this.unfinished = new Unfinished(this.work, this.ends);
  }

  get size(): number {
    return this.waiting.size;
  }

  add(asker: Frame, end: () => void, abort?: Abort): void {
    this.waiting.add(asker);
    this.ends.set(asker, end);
    this.work.addPath(asker);
    asker.defer(() => this.remove(asker));
    const mayEnd = isAtRest(asker);
    const hasAborted = abort && (this.sweeps ??= new Sweeps(this.work)).add(asker, abort);
    if (mayEnd && !hasAborted) this.endFirstFree([asker]);
  }

  private remove(asker: Frame): void {
    this.waiting.delete(asker);
    this.ends.delete(asker);
    if (this.size) return;
    asker.scheduler.hooks = undefined;
    asker.store.slots.delete(ASKERS);
  }

  /** Looks in each microtask that follows a change, so that a run's `then` has had its turn. */
  private lookLater(): void {
    if (!this.reasonsToLook++) void Promise.resolve().then(() => this.look());
  }

  private look(): void {
    // With more than one reason, something else has happened since this look was asked for.
    const isSettled = this.reasonsToLook === 1;
    this.reasonsToLook = 0;
    if (!isSettled) this.lookLater();
    this.sweeps?.look();
    // Only one ends in a look, since what it goes on with is work for the others.
    if (this.size && !this.reasonsToLook) this.endFirstFree(this.waiting.values());
  }

  private endFirstFree(askers: Iterable<Frame>): void {
    const free = this.unfinished.findFree(askers);
    if (free) this.ends.get(free)!();
  }
}
