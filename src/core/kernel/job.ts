// The life of one job: running its own code, stopping, and completing.
import { Status, type Catches, type Then } from './outcome.js';
import { propagate } from './propagate.js';
import type { Scheduler, Task } from './scheduler.js';
import { attach, detach, type TreeNode } from './tree.js';

/** How a job hangs on its parent. */
export const enum Link {
  Child,
  /** Abort from above does not reach it. */
  Shielded,
  /** It sees its parent's context, but is not among its children. */
  Detached,
}

/** Jobs, and the outcome that they are to get. */
export type Ending = [jobs: readonly Job[], status: Status, value: unknown];

/** A linked list, since most jobs have one at most, and an array costs far more to make. */
interface Finalizer {
  run: Then;
  older: Finalizer | undefined;
}

/**
 * A piece of running work. Jobs form a tree, and each goes through three stages:
 *
 * 1. running;
 * 2. stopped: it has an outcome, and all below it is aborted;
 * 3. completed: nothing holds it any more, its finalizers have run, and its parent has heard of it.
 */
export abstract class Job implements TreeNode<Job> {
  status = Status.Running;
  value: unknown = undefined;
  holds = 0;
  isShielded: boolean;
  isDetached: boolean;
  lastChild: this | undefined = undefined;
  previous: this | undefined = undefined;
  next: this | undefined = undefined;
  declare awaited?: this;
  declare awaiters?: Set<this>;
  declare isNeeded?: () => boolean;
  readonly parent: this | undefined;

  /** How many callbacks from `suspend` are still to be called. */
  suspensions = 0;
  /** How often its own code is on the stack, and what has to wait until it has left. */
  entries = 0;
  private afterExit: Task[] | undefined = undefined;
  private stopHooks: Then[] | undefined = undefined;
  private finalizers: Finalizer | undefined = undefined;

  constructor(
    private scheduler: Scheduler,
    parent: Job | undefined,
    link: Link | undefined,
    /** The parent's code that hears of its end. */
    private continuation: Then | undefined,
    public catches: Catches | undefined,
    /** What the continuation is told, so that one function can serve many children. */
    private index?: number,
  ) {
    this.parent = parent as this;
    this.isShielded = link === Link.Shielded;
    this.isDetached = link === Link.Detached;
    if (parent === undefined || link === Link.Detached) return;
    attach<Job>(parent, this);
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

  protected get hasFinalizers(): boolean {
    return this.finalizers !== undefined;
  }

  // Running

  /** Runs own code as soon as that is allowed, unless the job has stopped. */
  resume(code: Then, value?: unknown, status = Status.Succeeded, index?: number): void {
    if (this.canContinue) this.enter(code, value, status, index);
    else if (!this.status)
      this.scheduler.enqueue(this.suspend(code).bind(null, value, status, index));
  }

  /** Gives a callback that resumes the job, which counts as waiting until then. */
  suspend(code: Then): (value?: unknown, status?: Status, index?: number) => void {
    this.suspensions++;
    return (value, status, index) => {
      this.suspensions--;
      this.resume(code, value, status, index);
    };
  }

  /** The one way into own code, which may be a method of the job. What it throws is its failure. */
  enter(code: Then, value?: unknown, status = Status.Succeeded, index?: number): void {
    this.holds++;
    this.entries++;
    try {
      code.call(this, value, status, index);
    } catch (error) {
      if (this.status) this.report(error);
      else this.end(Status.Failed, error);
    }
    this.release();
    if (this.afterExit !== undefined && this.entries === 1) this.runAfterExit();
    this.entries--;
    if (this.scheduler.onProgress !== undefined) this.scheduler.onProgress(this);
  }

  private runAfterExit(): void {
    for (let task; (task = this.afterExit!.shift());) task();
  }

  /** A trampoline: the task runs once own code has left the stack. */
  protected whenExited(task: Task): void {
    (this.afterExit ??= []).push(task);
  }

  // Stopping

  onStop(hook: Then): void {
    if (this.status) hook(this.value, this.status);
    else (this.stopHooks ??= []).push(hook);
  }

  end(status: Status, value: unknown): void {
    const concernsOthers =
      status >= Status.Aborted || (this.lastChild ?? this.stopHooks) !== undefined;
    if (concernsOthers) return Job.endAll([[[this], status, value]]);
    if (this.status !== Status.Running) return;
    this.status = status;
    this.value = value;
    if (this.holds === 0) {
      this.holds++;
      this.release();
    }
  }

  /** All are marked before any hook runs, which could otherwise wake one that has not heard yet. */
  static endAll(endings: Ending[]): void {
    let branches: Job[][] = [];
    for (const [jobs, status, value] of endings)
      branches = branches.concat(propagate(jobs, status, value));
    for (const branch of branches) for (const job of branch) job.callStopHooks();
    Job.releaseAll(branches, 0);
  }

  private callStopHooks(): void {
    const hooks = this.stopHooks;
    if (!hooks) return;
    this.stopHooks = undefined;
    for (const hook of hooks) {
      try {
        hook(this.value, this.status);
      } catch (error) {
        this.report(error);
      }
    }
  }

  /** A cause completes before the jobs that it has stopped, so they wait while its code runs. */
  private static releaseAll(branches: Job[][], index: number): void {
    while (index < branches.length) {
      const branch = branches[index++];
      for (const job of branch) job.release();
      if (branch[0].entries && index < branches.length) {
        return branch[0].whenExited(Job.releaseAll.bind(null, branches, index));
      }
    }
  }

  // Completing

  defer(run: Then): void {
    this.finalizers = { run, older: this.finalizers };
  }

  /** Lets go of one hold. After the last, a stopped job runs its finalizers and completes. */
  release(): void {
    while (this.scheduler.queue === undefined) {
      if (--this.holds || !this.status) return;
      if (this.finalizers === undefined) return this.complete();
      this.runFinalizer(this.finalizers);
    }

    this.scheduler.enqueue(this.release.bind(this));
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
    if (this.scheduler.onProgress !== undefined) this.scheduler.onProgress(this);
    if (this.isDetached) return;

    detach<Job>(parent, this);
    // The parent was going to handle it, but has stopped since.
    if (status === Status.RollbackFailed && parent.status) parent.end(status, value);
    if (continuation === undefined) return parent.release();
    if (parent.canContinue || this.isShielded) {
      // The parent's code takes over this hold, so that the parent can complete as it returns.
      parent.holds--;
      return parent.enter(continuation, value, status, this.index);
    }
    parent.resume(continuation, value, status, this.index);
    parent.release();
  }
}
