// A step that has several parents, its callers. It is aborted when the last of them has stopped.
import { DETACHED } from '../kernel/tree.js';
import type { Prepared, Scope } from '../plan/scope.js';
import { Frame, frameOfScope } from '../runtime/frame.js';
import { OrderedSet } from './orderedSet.js';
import { noteSuccessor, waitsFor } from './successors.js';
import { up, walk, type Way } from './walk.js';

/**
 * Whether a caller leads up to a live run or shield, and not just to shared work in a circle. `met`
 * holds the frames that led to none for other callers.
 */
function wants(caller: Frame, work: Frame, met: Set<Frame>): boolean {
  const way: Way = (one) =>
    one === work || one.status || one.link.isShielded ? [].values() : up(one);
  for (const one of walk(caller, way, met)) {
    if (one.status || one.awaiters) continue;
    if (one.link.isShielded ? !waitsFor(work, one) : one.parent === work.store.root) return true;
  }
  return false;
}

export class SharedWork {
  private work: Frame;
  /** The callers, in the order in which they are asked whether they want the work. */
  private toAsk = new OrderedSet<Frame>();
  /** Frames that the work was found not to wait for, once it had stopped. */
  private unrelated = new Set<Frame>();

  /** The work sees what its first caller sees. */
  constructor(first: Scope) {
    const parent = frameOfScope(first);
    const work = (this.work = new Frame(parent.store, parent, undefined, undefined, DETACHED));
    work.awaiters = new Set<Frame>();
    work.isNeeded = this.isNeeded.bind(this);
    work.onEnd = this.endCallers.bind(this);
  }

  private endCallers(): void {
    const { awaiters, status, value } = this.work;
    // All have the outcome before the first goes on, which might cancel the key.
    awaiters!.forEach((caller) => caller.end(status, value));
    awaiters!.forEach((caller) => this.leave(caller));
  }

  get scope(): Scope {
    return this.work;
  }

  /** Those that wait for it. One that has stopped stays only if the work has stopped too. */
  callers(): Scope[] {
    return Array.from(this.work.awaiters!);
  }

  start(step: Prepared): void {
    this.work.open(step);
  }

  /** Makes the work's outcome the caller's. */
  addCaller(scope: Scope): void {
    const { work } = this;
    const caller = frameOfScope(scope);
    caller.awaited = work;
    caller.holds++;
    work.awaiters!.add(caller);
    this.toAsk.add(caller);
    caller.onStop(() => {
      if (work.isCompleted) return; // `endCallers` sees to it
      // It waits for the cleanup of work that has stopped, unless that work waits for it in turn.
      if (!work.status || waitsFor(work, caller, this.unrelated)) this.leave(caller);
    });
  }

  /** Notes that a step waits for the work to end. It says no if the work waits for that step. */
  addSuccessor(scope: Scope): boolean {
    const successor = frameOfScope(scope);
    if (waitsFor(this.work, successor)) return false;
    noteSuccessor(this.work, successor);
    return true;
  }

  private leave(caller: Frame): void {
    caller.awaited = undefined;
    if (!this.work.awaiters!.delete(caller)) return;
    this.toAsk.delete(caller);
    caller.release();
  }

  private isNeeded(): boolean {
    const met = new Set<Frame>();
    return this.toAsk.some((caller) => wants(caller, this.work, met));
  }
}
