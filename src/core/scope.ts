import type { Catches, Status } from './outcome.js';
import type { Prepared } from './plan.js';

/** Names a piece of state. It is a string, so that the ESM and the CJS build agree on it. */
export type Slot<T> = string & { readonly holds?: T };

/** Hears how a child has ended, once its cleanup is done. */
export type Then = (value: unknown, status: Status) => void;

/** What `createOrchestra` was given, and the store's own functions. */
export interface Store {
  readonly getState: () => unknown;
  readonly serializeError?: (error: unknown) => unknown;
  readonly extra?: unknown;
  /** Whether failures that nothing handles go to an `onError`. */
  readonly hasOnError?: boolean;
}

/**
 * All that a builder sees of its running step. Its own code is its plan's `run`, a `then`, and what
 * it gives to `resume`. What that code throws is the step's failure.
 */
export interface Scope {
  /** `Running`, which is falsy, until the step stops. */
  readonly status: Status;
  readonly store: Store;

  /** Checks a step that a user's callback has returned. `place` names it in the error. */
  prepare(step: unknown, place: string): Prepared;
  /** Runs a child. Its result goes to `then`, or is this step's. Its failure or abort is this step's. */
  run(step: Prepared, then?: Then): void;
  /** Like `run`, but `then` also gets the failures and aborts that `catches` takes. */
  attempt(step: Prepared, catches: Catches, then: Then): void;
  /** Runs a child that abort does not reach, even after the stop. `then` hears of any end. */
  shield(step: Prepared, then?: Then): void;
  /** Hands this step's place to another, in constant memory. */
  become(step: Prepared): void;
  /** Waits for a promise. Its value goes to `then`. A rejection goes to `otherwise`, or fails this step. */
  wait(promise: PromiseLike<unknown>, then: Then, otherwise?: Then): void;
  /** Dispatches an action, and does not wait for it. */
  dispatch(action: unknown): unknown;
  /** Runs own code from outside, as from a timer, unless the step has stopped. */
  resume(code: Then, value?: unknown): void;

  /** Stops the step with a result, unless it has stopped. So do `fail` and `abort`. */
  succeed(result?: unknown): void;
  fail(error: unknown): void;
  abort(reason: unknown): void;
  /** Puts an outcome forward, as `then` got it. The core decides whether it wins. */
  end(status: Status, value: unknown): void;
  /** Sends an error that cannot be the step's outcome to `onError`. */
  report(error: unknown): void;
  /** Sets what a run of this step resolves with, in place of its outcome. */
  resolveWith(action: unknown): void;

  /** Calls `hook` in the moment that the step stops, before any cleanup. */
  onStop(hook: Then): void;
  /** Calls `cleanup` once the step has stopped and its children have ended, newest first. */
  defer(cleanup: Then): void;

  /** Keeps a value for this step and all that it starts from now on. */
  provide<T>(slot: Slot<T>, value: T): void;
  /** The nearest value in a slot. With `create`, a missing one is made and kept for the whole store. */
  find<T>(slot: Slot<T>): T | undefined;
  find<T>(slot: Slot<T>, create: () => T): T;
}
