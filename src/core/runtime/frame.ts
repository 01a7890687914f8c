// A frame is a fiber that runs a step. It is what stands behind every `Scope`.
import { Fiber } from '../kernel/fiber.js';
import { Status, type Outcome, type Then } from '../kernel/outcome.js';
import { propagate } from '../kernel/propagate.js';
import type { Scheduler } from '../kernel/scheduler.js';
import { stopMarked } from '../kernel/stop.js';
import { CHILD } from '../kernel/tree.js';
import { planOf, type Plan } from '../plan/plan.js';
import type { ChildOptions, Context, CoreScope, InStore, Prepared, Store } from '../plan/scope.js';

/** What frames need of the store that they run in. */
export interface Host extends Store {
  readonly scheduler: Scheduler;
  /** The parent of every run. It never stops. */
  readonly root: Frame;
  readonly monitor?: Monitor;
  /** How many tail calls in a row keep their frames. */
  readonly keptTailCalls?: number;
  /** The runs that failed or were aborted, by the end action or the `AbortError` that each gave. */
  endedRuns: WeakMap<object, Frame> | undefined;
  /** Whether actions and thunks need frames of their own too, as they do for an observer. */
  readonly wantsEveryFrame?: true;
  /** While it is set, it opens the frames of new runs. */
  readonly interceptor: { open(frame: Frame, step: Prepared): void } | undefined;
  /** Dispatches for a frame. */
  send(frame: Frame, action: unknown): unknown;
  /** Dispatches a step that is no plan. Gives its result, or the frame if `then` will get it. */
  perform(frame: Frame, step: Prepared, then: Then, index?: number): unknown;
}

/** Follows every step of a store, for an observer or for `onError`. */
export interface Monitor {
  onOpen(frame: Frame, step: Prepared): void;
  onComplete(frame: Frame): void;
  /** Is told of an error that came too late to be the frame's outcome. */
  onLostError(frame: Frame, error: unknown): void;
  /** A user's function has passed on the failure of a run, and `frame` is about to fail with it. */
  onPassedOn(run: Frame, frame: Frame): void;
}

/** The one cast from what builders see to what it is. */
export function frameOfScope(scope: InStore): Frame {
  return scope as Frame;
}

/** A fiber that runs a step. */
export class Frame extends Fiber implements CoreScope {
  plan: Plan | undefined = undefined;
  /** For whoever waits for it outside the tree. It must not throw. */
  onEnd: (() => void) | undefined = undefined;
  /** Set on a run when `unwrap()` was called, or its end action was passed on. */
  declare isRead?: boolean;
  /** What the monitor keeps for it. */
  note: unknown = undefined;
  context: Context | undefined;
  depth: number;
  /** How many tail calls in a row have led to it. */
  private tailCalls = 0;
  /** The one rejection handler for all the promises that it waits for. */
  onRejection: ((error: unknown) => void) | undefined = undefined;
  private resolution: (Outcome & { action: unknown }) | undefined = undefined;

  constructor(
    readonly store: Host,
    parent?: Frame,
    then?: Then,
    index?: number,
    link = CHILD,
  ) {
    super(store.scheduler, parent, then, index, link);
    this.context = parent?.context;
    this.depth = parent === undefined ? 0 : parent.depth + 1;
  }

  /** Runs a step in the frame that was made for it. */
  open(step: Prepared): void {
    if (this.status) return;
    const plan = (this.plan = planOf(step));
    this.store.monitor?.onOpen(this, step);
    if (plan === undefined) this.resume(this.perform, step);
    else this.resume(plan.run, this, plan.body);
  }

  /** If the child before has ended at once, the code that started it is still on the stack. */
  private openChild(child: Frame, step: Prepared): void {
    if (this.entries > 1) this.whenExited(child.open.bind(child, step));
    else child.open(step);
  }

  protected onComplete(): void {
    this.store.monitor?.onComplete(this);
    this.onEnd?.();
    // The caller may keep a run for long. That must not keep its steps.
    this.plan = undefined;
  }

  run(step: Prepared, then: Then = this.succeed, options?: ChildOptions, index?: number): void {
    if (this.status && !options?.isShielded) return;
    this.openChild(new Frame(this.store, this, then, index, options), step);
  }

  runInline(step: Prepared, then: Then, index?: number, isLast?: boolean): unknown {
    if (step === undefined) return undefined;
    if (planOf(step) === undefined && !this.store.wantsEveryFrame && this.canContinue) {
      return this.store.perform(this, step, then, index);
    }
    if (isLast && planOf(step) !== undefined) this.runLast(step, then);
    else this.run(step, then, undefined, index);
    return this;
  }

  /** Of sequences that end in one another only the outermost stays, and runs the others' last steps. */
  private runLast(step: Prepared, then: Then): void {
    if (this.tailCalls > (this.store.keptTailCalls ?? 0) && !this.finalizers)
      return this.end(Status.TailCall, step);
    if (this.status) return;
    const child = new Frame(this.store, this, then);
    child.tailCalls = this.tailCalls + 1;
    if (!this.finalizers) child.depth = this.depth;
    this.openChild(child, step);
  }

  perform(step: Prepared): void {
    const result = step && this.store.perform(this, step, this.succeed);
    if (result !== this) this.resume(this.succeed, result);
  }

  dispatch(action: unknown): unknown {
    return this.store.send(this, action);
  }

  succeed(result?: unknown): void {
    this.end(Status.Succeeded, result);
  }

  fail(error: unknown): void {
    this.end(Status.Failed, error);
  }

  /** This is `run.abort`. */
  abort(reason: unknown): void {
    this.end(Status.Aborted, { reason, isByCaller: true });
  }

  report(error: unknown): void {
    this.store.monitor?.onLostError(this, error);
  }

  /** It only counts at the top of a run. The run of a task's child settles with its outcome. */
  resolveWith(action: unknown): void {
    if (this.parent !== this.store.root) return;
    this.resolution = { action, status: this.status, value: this.value };
  }

  /** What a run resolves with in place of its outcome, unless that has changed since. */
  get endAction(): unknown {
    const own = this.resolution;
    return own?.status === this.status && Object.is(own.value, this.value) ? own.action : undefined;
  }
}

/** Ends steps as one, so that none of them goes on because another has ended. */
export function stopAll(steps: readonly InStore[], status: Status, value: unknown): void {
  stopMarked(propagate(steps.map(frameOfScope), status, value));
}
