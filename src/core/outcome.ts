/** Where a step stands. The order matters: from `Failed` on, it is a failure. */
export const enum Status {
  Running,
  Succeeded,
  /** The step has handed its place to another, which is its value. */
  Replaced,
  /** The value is an `Abort`. */
  Aborted,
  Failed,
  /** A failure that replaces whatever outcome it meets on its way up: an undo has failed. */
  Fatal,
}

/** One abort, shared by all the steps that it reaches. Its error is made on demand. */
export interface Abort {
  reason?: unknown;
  error?: AbortError;
}

/**
 * What an aborted run rejects with. `cause` is the reason that was given to `abort`.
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

/** The result or the error, as users get to see it. */
export function valueOf(status: Status, value: unknown): unknown {
  return status === Status.Aborted
    ? ((value as Abort).error ??= new AbortError((value as Abort).reason))
    : value;
}

export function ignore(): void {}
