// The life of one fiber: running its own code, stopping, and completing.
import { Status, type Then } from './outcome.js';
import { propagate } from './propagate.js';
import type { Scheduler, Callback } from './scheduler.js';
import { stopMarked } from './stop.js';
import { attach, detach, type Link, type TreeNode } from './tree.js';

/** A fiber's own code. It is called as a method of the fiber, with the arguments that `resume` got. */
type Code<A, B> = (first: A, second: B, index?: number) => void;

/** A linked list, since most fibers have one at most, and an array costs far more to make. */
interface Finalizer {
  run: Then;
  older: Finalizer | undefined;
}

/**
 * A unit of running work. Fibers form a tree, and each goes through three stages:
 *
 * 1. running;
 * 2. stopped: it has an outcome, and all below it is aborted;
 * 3. completed: nothing holds it any more, its finalizers have run, and its parent has heard of it.
 */
export abstract class Fiber implements TreeNode<Fiber> {
  status = Status.Running;
  value: unknown = undefined;
  holds = 0;
  lastChild: this | undefined = undefined;
  previous: this | undefined = undefined;
  next: this | undefined = undefined;
  declare awaited?: this;
  declare awaiters?: Set<this>;
  declare isNeeded?: () => boolean;
  readonly parent: this | undefined;
  /** Counts up in the order in which a store's fibers are made. */
  readonly id: number;

  /** How many callbacks from `suspend` are still to be called. */
  suspensions = 0;
  /** How often its own code is on the stack, and what has to wait until it has left. */
  entries = 0;
  private afterExit: Callback[] | undefined = undefined;
  stopHooks: Then[] | undefined = undefined;
  protected finalizers: Finalizer | undefined = undefined;

  constructor(
    readonly scheduler: Scheduler,
    parent: Fiber | undefined,
    /** The parent's code that hears of its end. */
    private continuation: Then | undefined,
    /** What the continuation is told, so that one function can serve many children. */
    readonly index: number | undefined,
    readonly link: Link,
  ) {
    this.parent = parent as this;
    this.id = scheduler.nextId++;
    if (parent === undefined || link.isDetached) return;
    attach<Fiber>(parent, this);
    parent.holds++;
  }

  /** Is told of an error that came too late to be the outcome. */
  abstract report(error: unknown): void;
  /** Is called once, before the parent hears of the end. */
  protected abstract onComplete(): void;

  /** If not, own code has to return, and go on through `resume`. */
  get canContinue(): boolean {
    return this.status === Status.Running && this.scheduler.queue === undefined;
  }

  get isCompleted(): boolean {
    return this.status !== Status.Running && this.holds === 0;
  }

  // Running

  /** Runs own code as soon as that is allowed, unless the fiber has stopped. */
  resume<A, B>(code: Code<A, B>, first?: A, second?: B, index?: number): void {
    if (this.canContinue) this.enter(code, first, second, index);
    else this.resumeLater(code, first, second, index);
  }

  private resumeLater<A, B>(code: Code<A, B>, first?: A, second?: B, index?: number): void {
    if (this.status) return;
    this.scheduler.queue!.push(this.suspend(code).bind(null, first, second, index));
  }

  /** Like `resume`, for code that only keeps a result. That starts nothing, so it needs no guard. */
  deliver(keep: Then, result: unknown, index: number): void {
    if (!this.canContinue) return this.resumeLater(keep, result, Status.Succeeded, index);
    keep(result, Status.Succeeded, index);
    this.scheduler.hooks?.onProgress(this);
  }

  /** Gives a callback that resumes the fiber, which counts as waiting until then. */
  suspend<A, B>(code: Code<A, B>): (first?: A, second?: B, index?: number) => void {
    this.suspensions++;
    return (first, second, index) => {
      this.suspensions--;
      this.resume(code, first, second, index);
    };
  }

  /** Guards own code: the fiber cannot complete meanwhile, and what the code throws is its failure. */
  enter<A, B>(code: Code<A, B>, first?: A, second?: B, index?: number): void {
    this.holds++;
    this.entries++;
    try {
      code.call(this, first!, second!, index);
    } catch (error) {
      this.onThrow(error);
    }
    this.release();
    if (this.afterExit !== undefined) this.runAfterExit();
    this.entries--;
    this.scheduler.hooks?.onProgress(this);
  }

  private onThrow(error: unknown): void {
    if (this.status) this.report(error);
    else this.end(Status.Failed, error);
  }

  private runAfterExit(): void {
    if (this.entries > 1) return;
    for (let callback; (callback = this.afterExit!.shift());) callback();
  }

  /** A trampoline: the callback runs once own code has left the stack. */
  whenExited(callback: Callback): void {
    (this.afterExit ??= []).push(callback);
  }

  // Stopping

  onStop(hook: Then): void {
    if (this.status) hook(this.value, this.status);
    else (this.stopHooks ??= []).push(hook);
  }

  end(status: Status, value: unknown): void {
    const concernsOthers =
      status >= Status.Aborted || (this.lastChild ?? this.stopHooks) !== undefined;
    if (concernsOthers) return stopMarked(propagate([this], status, value));
    if (this.status !== Status.Running) return;
    this.status = status;
    this.value = value;
    if (this.holds === 0) {
      this.holds++;
      this.release();
    }
  }

  // Completing

  defer(run: Then): void {
    this.finalizers = { run, older: this.finalizers };
  }

  /** Lets go of one hold. After the last, a stopped fiber runs its finalizers and completes. */
  release(): void {
    while (this.scheduler.queue === undefined) {
      if (--this.holds || !this.status) return;
      if (this.finalizers === undefined) return this.complete();
      this.runFinalizer(this.finalizers);
    }

    this.scheduler.queue.push(this.release.bind(this));
  }

  private runFinalizer({ run, older }: Finalizer): void {
    this.finalizers = older;
    this.holds++;
    try {
      run.call(this, this.value, this.status);
    } catch (error) {
      this.end(Status.FinalizerFailed, error);
    }
  }

  private complete(): void {
    const { status, value, continuation } = this;
    const parent = this.parent!;
    this.onComplete();
    this.scheduler.hooks?.onProgress(this);
    if (this.link.isDetached) return;

    detach<Fiber>(parent, this);
    // The parent was going to handle it, but has stopped since.
    if (status === Status.RollbackFailed && parent.status) parent.end(status, value);
    if (continuation === undefined) return parent.release();
    if (parent.canContinue || this.link.isShielded) {
      // The parent's code takes over this hold, so that the parent can complete as it returns.
      parent.holds--;
      return parent.enter(continuation, value, status, this.index);
    }
    parent.resumeLater(continuation, value, status, this.index);
    parent.release();
  }
}
