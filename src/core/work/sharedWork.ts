// A step that has several parents, its callers. It is aborted when the last of them has stopped.
import { DETACHED } from '../kernel/tree.js';
import { Fifo, type Place } from '../plan/fifo.js';
import type { Prepared, Scope } from '../plan/scope.js';
import { stateOf, type StateKey } from '../plan/state.js';
import { Frame, frameOfScope } from '../runtime/frame.js';
import { waitingFor } from './ancestors.js';

/** For shared work that is stopping, the steps that wait for it to complete and then start anew. */
const SUCCESSORS: StateKey<WeakMap<Frame, Set<Frame>>> = 'successors';

/** Whether the work cannot end before the frame has. */
function waitsFor(work: Frame, frame: Frame): boolean {
  const found = waitingFor(frame);
  const successors = stateOf(work, SUCCESSORS);
  found.forEach((one) =>
    successors?.get(one)?.forEach((successor) => {
      if (!successor.status) waitingFor(successor).forEach((above) => found.add(above));
    }),
  );
  return found.has(work);
}

/** Whether a caller leads up to a live run or shield, and not just to shared work in a circle. */
function wants(caller: Frame, work: Frame): boolean {
  const above = waitingFor(caller, (one) => one === work || one.status || one.link.isShielded);
  return Array.from(above).some(
    (one) =>
      !one.status &&
      !one.awaiters &&
      (one.link.isShielded ? !waitsFor(work, one) : one.parent === work.store.root),
  );
}

export class SharedWork {
  private work: Frame;
  private places = new Map<Frame, Place<Frame>>();
  /** The callers, in the order in which they are asked whether they want the work. */
  private toAsk = new Fifo<Frame>();
  private successors = new Set<Frame>();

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
    return Array.from(this.places.keys());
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
    this.places.set(caller, this.toAsk.add(caller));
    caller.onStop(() => {
      // It waits for the cleanup of work that has stopped, unless that work waits for it in turn.
      if (!work.status || waitsFor(work, caller)) this.leave(caller);
    });
  }

  /** Notes that a step waits for the work to end. It says no if the work waits for that step. */
  addSuccessor(scope: Scope): boolean {
    const { work, successors } = this;
    const successor = frameOfScope(scope);
    if (waitsFor(work, successor)) return false;
    stateOf(work, SUCCESSORS, () => new WeakMap()).set(work, successors.add(successor));
    successor.defer(() => successors.delete(successor));
    return true;
  }

  private leave(caller: Frame): void {
    caller.awaited = undefined;
    if (!this.work.awaiters!.delete(caller)) return;
    this.toAsk.delete(this.places.get(caller)!);
    this.places.delete(caller);
    caller.release();
  }

  /** A caller that says no goes to the back, so that many aborts at once take linear time. */
  private isNeeded(): boolean {
    const { toAsk } = this;
    for (let left = toAsk.size; left > 0; left--) {
      const caller = toAsk.first!.value;
      if (wants(caller, this.work)) return true;
      this.places.set(caller, toAsk.add(toAsk.take()!));
    }
    return false;
  }
}
