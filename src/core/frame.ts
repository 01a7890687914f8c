import { windDown } from './close.js';
import { ignore, Status, type Catches } from './outcome.js';
import type { Plan, Prepared } from './plan.js';
import { prepare } from './prepare.js';
import type { Pending } from './run.js';
import type { Runtime } from './runtime.js';
import type { Scope, Slot, Then } from './scope.js';
import { runSequence } from './sequence.js';
import { send, start, type ToStep } from './start.js';
import { stop } from './stop.js';

/** A frame's own code. The core's is called as a method, which saves a closure for each step. */
export type Code = (this: Frame, value: unknown, status: Status, index: number) => void;

/** The index of a frame that is not among its parent's children. */
export const APART = -1;

/** A stack, the newest first. Like `Code`, each is called as a method. */
interface Cleanups {
  cleanup: Then;
  older: Cleanups | undefined;
}

interface Provided {
  slot: string;
  value: unknown;
  outer: Provided | undefined;
}

/**
 * A step that is running. The frames of a store form one tree, and each goes through three stages:
 *
 * 1. running;
 * 2. stopped: it has an outcome, and all below it is aborted;
 * 3. closed: nothing holds it any more, its cleanups have run, and its parent has heard of it.
 *
 * There are no subclasses, so that the hot path sees one object shape.
 */
export class Frame implements Scope {
  status = Status.Running;
  value: unknown = undefined;
  /** Children and own code on the stack. Each keeps a stopped frame from closing. */
  holds = 0;
  /** What it waits for that has no frame: promises, and own code that was put off. */
  waits = 0;
  /** How often its own code is on the stack. */
  busy = 0;
  /** What has to wait until that code has left the stack. */
  jobs: (() => void)[] | undefined = undefined;
  depth = 0;
  plan: Plan | undefined = undefined;
  provided: Provided | undefined = undefined;
  stopHooks: Then[] | undefined = undefined;
  cleanups: Cleanups | undefined = undefined;
  /** What a run resolves with in place of its result. */
  endAction: unknown = undefined;
  /** For whoever waits for it outside the tree. It must not throw. */
  onEnd: (() => void) | undefined = undefined;
  pending: Pending | undefined = undefined;
  /** Its `fail`, bound once for all the promises that it waits for. */
  onRejection: ((error: unknown) => void) | undefined = undefined;

  // The state of a sequence or a parallel step. It is here because closures cost more.
  /** A sequence's steps. A parallel step keeps its results here. */
  steps: Prepared[] | undefined = undefined;
  toStep: ToStep | undefined = undefined;
  /** The steps that a sequence has started, or the results that a parallel step still lacks. */
  count = 0;
  /** Above 0, it only passes on its last step's outcome. Counts such frames in a row. */
  tail = 0;

  // The live children, as a linked list: no allocation, and removal in constant time.
  lastChild: Frame | undefined = undefined;
  older: Frame | undefined = undefined;
  younger: Frame | undefined = undefined;

  // Few frames have these, so they are only added when needed.
  /** Work outside its subtree whose outcome it takes: shared work, or a run that a thunk returned. */
  declare leader?: Frame;
  declare followers?: Set<Frame>;
  /** Steps that wait for it to close, and do not take its outcome. */
  declare heirs?: Set<Frame>;
  /** Says whether it goes on although a follower has stopped. */
  declare isNeeded?: () => boolean;

  constructor(
    readonly store: Runtime,
    readonly parent?: Frame,
    /** The parent's code that hears of its end. */
    readonly next?: Code,
    readonly index = 0,
    readonly catches?: Catches,
    /** Abort from above does not reach it. */
    readonly isCleanup = false,
  ) {
    if (parent === undefined) return;
    this.provided = parent.provided;
    // A last step takes its sequence's level, unless that one has cleanup left to do.
    this.depth = parent.tail && parent.cleanups === undefined ? parent.depth : parent.depth + 1;
    if (index === APART) return;
    const older = (this.older = parent.lastChild);
    if (older !== undefined) older.younger = this;
    parent.lastChild = this;
    parent.holds++;
  }

  /** As a method it is a constant, which the engine can inline. */
  runPlan(): void {
    this.plan!.run(this, this.plan!.body as never);
  }

  prepare(step: unknown, place: string): Prepared {
    return prepare(step, this.depth, place);
  }

  run(step: Prepared, then: Then = this.succeed): void {
    start(this, step, then);
  }

  attempt(step: Prepared, catches: Catches, then: Then): void {
    start(this, step, then, catches);
  }

  shield(step: Prepared, then: Then = ignore): void {
    start(this, step, then, undefined, true);
  }

  become(step: Prepared): void {
    runSequence(this, [step]);
  }

  wait(promise: PromiseLike<unknown>, then: Then, otherwise: Then = this.fail): void {
    const wake = (code: Then) => (value: unknown) => {
      this.waits--;
      this.resume(code, value);
    };
    this.waits++;
    Promise.resolve(promise).then(wake(then), wake(otherwise));
  }

  dispatch(action: unknown): unknown {
    return send(this, action);
  }

  succeed(result?: unknown): void {
    this.end(Status.Succeeded, result);
  }

  fail(error: unknown): void {
    this.end(Status.Failed, error);
  }

  abort(reason: unknown): void {
    this.end(Status.Aborted, { reason });
  }

  end(status: Status, value: unknown): void {
    stop(this, status, value);
  }

  report(error: unknown): void {
    this.store.lose?.(this, error);
  }

  resolveWith(action: unknown): void {
    this.endAction = action;
  }

  onStop(hook: Then): void {
    if (this.status) hook(this.value, this.status);
    else (this.stopHooks ??= []).push(hook);
  }

  defer(cleanup: Then): void {
    this.cleanups = { cleanup, older: this.cleanups };
  }

  provide<T>(slot: Slot<T>, value: T): void {
    this.provided = { slot, value, outer: this.provided };
  }

  find<T>(slot: Slot<T>, create?: () => T): T {
    for (let own = this.provided; own; own = own.outer)
      if (own.slot === slot) return own.value as T;
    const { slots } = this.store;
    let value = slots.get(slot);
    if (!value && create) slots.set(slot, (value = create()));
    return value as T;
  }

  resume(code: Code, value?: unknown, status = Status.Succeeded, index = 0): void {
    if (this.status) return;
    if (this.store.paused !== undefined) this.pause(code, value, status, index);
    else this.enter(code, value, status, index);
  }

  private pause(code: Code, value: unknown, status: Status, index: number): void {
    this.waits++;
    this.store.paused!.push(() => {
      this.waits--;
      this.resume(code, value, status, index);
    });
  }

  /** The one way into a frame's own code, and so the one place that deals with re-entrancy. */
  enter(code: Code, value: unknown, status: Status, index: number): void {
    this.holds++;
    this.busy++;
    try {
      code.call(this, value, status, index);
    } catch (error) {
      if (this.status) this.report(error);
      else this.fail(error);
    }
    this.release();
    if (this.jobs !== undefined && this.busy === 1) for (let job; (job = this.jobs.shift());) job();
    this.busy--;
    this.store.onProgress?.();
  }

  /** Lets go of one hold. A stopped frame closes when the last has gone. */
  release(): void {
    if ((this.holds > 1 || !this.status) && this.store.paused === undefined) this.holds--;
    else windDown(this);
  }
}
