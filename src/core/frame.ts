import { Status, type Abort } from './outcome.js';
import type { Prepared } from './plan.js';
import type { Runtime } from './runtime.js';
import type { ToStep } from './start.js';

/** The index of a frame that aborts from above do not reach, and that reports by `onEnd` alone. */
export const DETACHED = -1;

/**
 * A step that is running. Frames form a tree, and each goes through three stages:
 *
 * 1. running: `onChild` hears from the steps that it starts;
 * 2. stopped: `end` has fixed its outcome, `onStop` is called, and all below it is aborted;
 * 3. closed: nothing holds it any more, `onClose` is called, and its parent hears the outcome.
 *
 * Behaviour comes from hooks, not subclasses, so that the hot path sees one object shape.
 */
export class Frame {
  status = Status.Running;
  value: unknown = undefined;
  /** Children, cleanup and own code on the stack. Each keeps a stopped frame from closing. */
  holds = 0;
  depth: number;
  /** Whether a child's failure would have been handled here. */
  catches = false;
  /** Above 0, the frame only passes on its last step's outcome. Counts such frames in a row. */
  tail = 0;
  /** What a run resolves with in place of its result. */
  endAction: unknown = undefined;

  // The state of a sequence or a parallel step. It is here because closures cost more.
  steps: Prepared[] | undefined = undefined;
  toStep: ToStep | undefined = undefined;
  /** The steps that a sequence has started, or that a parallel step has seen succeed. */
  count = 0;
  /** A sequence's latest result, or a parallel step's list of them. */
  results: unknown = undefined;
  turns = 0;

  /** By default the first child to end decides. */
  onChild: ((status: Status, value: unknown, index: number) => void) | undefined = undefined;
  onStop: (() => void) | undefined = undefined;
  /** May start cleanup, which keeps the frame open. If it throws, the step has failed. */
  onClose: (() => void) | undefined = undefined;
  /** For whoever started the frame. It must not throw. */
  onEnd: (() => void) | undefined = undefined;

  // The live children, as a linked list: no allocation, and removal in constant time.
  lastChild: Frame | undefined = undefined;
  older: Frame | undefined = undefined;
  younger: Frame | undefined = undefined;

  constructor(
    readonly runtime: Runtime,
    readonly parent: Frame | undefined,
    readonly index: number,
  ) {
    // A last step takes its sequence's level, unless that one still owes an end action.
    this.depth = parent ? parent.depth + (parent.tail && !parent.onClose ? 0 : 1) : 1;
    if (parent && index !== DETACHED) {
      parent.holds++;
      this.older = parent.lastChild;
      if (this.older) this.older.younger = this;
      parent.lastChild = this;
    }
  }

  /** Runs `code` unless the frame has stopped. What it throws is the step's failure. */
  resume<T>(code: (frame: Frame, argument: T) => void, argument?: T): void {
    if (this.status) return;
    this.holds++;
    try {
      code(this, argument as T);
    } catch (error) {
      this.end(Status.Failed, error);
    }
    this.release();
  }

  /** Takes a child's outcome. */
  receive(status: Status, value: unknown, index: number): void {
    if (this.status || !this.onChild) return this.end(status, value);
    this.holds++;
    try {
      this.onChild(status, value, index);
    } catch (error) {
      this.end(Status.Failed, error);
    }
    this.release();
  }

  /** Fixes the outcome. The first call wins, so any code may call it at any time. */
  end(status: Status, value?: unknown): void {
    if (!this.status) {
      this.status = status;
      this.value = value;
      this.holds++;
      if (this.lastChild || this.onStop) stop([this], abortOf(this));
      else this.release();
    } else if (status === Status.Fatal && this.status !== status && this.holds) {
      this.status = status;
      this.value = value;
    }
  }

  release(): void {
    if (--this.holds || !this.status) return;
    const { onClose, parent } = this;
    if (onClose) {
      this.onClose = undefined;
      this.holds++;
      try {
        onClose();
      } catch (error) {
        this.status = Status.Failed;
        this.value = error;
        this.endAction = undefined;
      }
      return this.release();
    }
    // The caller may keep a run for long. That must not keep its steps.
    this.steps = this.onChild = this.onStop = undefined;
    this.runtime.observeEnd?.(this);
    this.onEnd?.();
    if (!parent || this.index === DETACHED) return;

    const { older, younger } = this;
    if (older) older.younger = younger;
    if (younger) younger.older = older;
    else parent.lastChild = older;
    this.older = this.younger = undefined;
    // This step failed before the abort came, and was still cleaning up. The first cause wins.
    if (this.status === Status.Failed && parent.status === Status.Aborted && !parent.catches) {
      parent.status = this.status;
      parent.value = this.value;
    }
    parent.receive(this.status, this.value, this.index);
    parent.release();
  }
}

/** The abort that a stopped frame sends down. A failure is its reason. */
export function abortOf({ status, value }: Frame): Abort {
  return status === Status.Aborted
    ? (value as Abort)
    : { reason: status >= Status.Failed ? value : undefined };
}

/** Marks a running frame as aborted, and adds it to those that `stop` has to see to. */
export function mark(frame: Frame, abort: Abort, marked: Frame[]): void {
  if (frame.status) return;
  frame.status = Status.Aborted;
  frame.value = abort;
  frame.holds++;
  marked.push(frame);
}

/**
 * Aborts all below frames that have just stopped, and lets go of them. Every frame is marked before
 * any hook runs, since an end action could otherwise wake a sibling that has not heard yet.
 */
export function stop(marked: Frame[], abort: Abort): void {
  // Depth first, so that branches end in index order, however deep each is.
  const stopped: Frame[] = [];
  for (let frame; (frame = marked.pop());) {
    stopped.push(frame);
    for (let child = frame.lastChild; child; child = child.older) mark(child, abort, marked);
  }
  for (const frame of stopped) frame.onStop?.();
  for (const frame of stopped) frame.release();
}
