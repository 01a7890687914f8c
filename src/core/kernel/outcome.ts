// How a fiber can end, and which of two outcomes wins.
import { DEV } from '../input/mode.js';
import { withStackLimit } from '../input/stack.js';

/** Where a step stands. The order matters: from `Failed` on, it is a failure. */
export const enum Status {
  Running,
  Succeeded,
  /** The step has handed its place to another, which is its value. */
  TailCall,
  /** The value is an `Abort`. */
  Aborted,
  Failed,
  /** A finalizer threw. */
  FinalizerFailed,
  /** An undo has failed. The value is a `Rollback`. */
  RollbackFailed,
}

export interface Outcome {
  status: Status;
  value: unknown;
}

/** One abort, shared by all the steps that it reaches. Its error is made on demand. */
export interface Abort {
  reason?: unknown;
  error?: AbortError;
  /** It comes from `run.abort`. */
  isByCaller?: boolean;
}

/** The error of a failed undo. */
export interface Rollback {
  /** Gives the error that takes the place of an outcome, and loses nothing of it. */
  orchestraReplace(earlier: Outcome): Rollback;
}

/**
 * Decides which of two outcomes wins, as in the table of docs/architecture.md. `from` is the step below
 * that the new outcome comes from, if it is not the step's own. Says whether the outcome changed.
 */
export function decide(
  current: Outcome,
  status: Status,
  value: unknown,
  from?: { isShielded?: boolean },
): boolean {
  const old = current.status;
  if (old && status === Status.RollbackFailed) {
    value = (value as Rollback).orchestraReplace(current);
    if (old === status && value === current.value) return false;
  } else if (old) {
    const isOpen = from ? old < Status.Failed && !from.isShielded : old < Status.RollbackFailed;
    if (status !== Status.FinalizerFailed || !isOpen) return false;
  }
  current.status = status;
  current.value = value;
  return true;
}

/** Hears of an outcome. One that hears of many children can be told their `index`. */
export type Then = (value: unknown, status: Status, index?: number) => void;

/** Says whether a step handles this end of its child. It is asked in the moment that the child stops. */
export type Catches = (status: Status, value: unknown) => boolean;

/**
 * What an aborted run rejects with. `cause` is the reason that was given to `abort`. A `fetch` that
 * fails with an `AbortError` of its own is a failure, not an abort.
 *
 * @example
 * run.catch((error) => error.name === 'AbortError' || report(error));
 */
export class AbortError extends Error {
  override name = 'AbortError';
  override cause: unknown;

  constructor(reason?: unknown) {
    super('The run was aborted');
    this.cause = reason;
  }
}

/** A stack takes longer than all the rest of an abort, so the production build records none. */
function createAbortError(reason: unknown): AbortError {
  return DEV ? new AbortError(reason) : withStackLimit(0, () => new AbortError(reason));
}

/** The abort that a stopped step sends down. A failure is its reason. */
export function abortOf(status: Status, value: unknown): Abort {
  return status === Status.Aborted
    ? (value as Abort)
    : { reason: status >= Status.Failed ? value : undefined };
}

/** The result or the error, as users get to see it. */
export function valueOf(status: Status, value: unknown): unknown {
  return status === Status.Aborted
    ? ((value as Abort).error ??= createAbortError((value as Abort).reason))
    : value;
}
