// A detached step is nobody's child. Other steps wait for it as its awaiters, and may come and go.
import { DETACHED } from '../kernel/tree.js';
import type { Prepared, Scope } from '../plan/scope.js';
import { Frame, frameOfScope } from './frame.js';

export class DetachedStep {
  private frame: Frame;

  /**
   * The step sees the values that `origin` sees. When an awaiter stops, the step is aborted unless
   * `isNeeded` says otherwise. `onEnd` is called once it has completed.
   */
  constructor(origin: Scope, isNeeded: () => boolean, onEnd: () => void) {
    const parent = frameOfScope(origin);
    this.frame = new Frame(parent.store, parent, undefined, undefined, DETACHED);
    this.frame.awaiters = new Set<Frame>();
    this.frame.isNeeded = isNeeded;
    this.frame.onEnd = onEnd;
  }

  get scope(): Scope {
    return this.frame;
  }

  start(step: Prepared): void {
    this.frame.open(step);
  }

  awaiters(): Scope[] {
    return Array.from(this.frame.awaiters!);
  }

  /** The awaiter cannot complete until it is removed. */
  addAwaiter(scope: Scope): void {
    const awaiter = frameOfScope(scope);
    awaiter.awaited = this.frame;
    awaiter.holds++;
    this.frame.awaiters!.add(awaiter);
  }

  removeAwaiter(scope: Scope): void {
    const awaiter = frameOfScope(scope);
    awaiter.awaited = undefined;
    if (this.frame.awaiters!.delete(awaiter)) awaiter.release();
  }

  /** Gives every awaiter the step's outcome. */
  passOutcomeOn(): void {
    const { awaiters, status, value } = this.frame;
    awaiters!.forEach((awaiter) => awaiter.end(status, value));
  }
}
