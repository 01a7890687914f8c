import { Status, type Outcome, type Rollback } from '../../core/kernel/outcome.js';

/**
 * What a transaction fails with if an undo has failed. `cause` is what set off the rollback, and
 * `errors` holds the errors of the undos.
 *
 * @example
 * run.catch((error) => error.name === 'RollbackError' && report(error.errors));
 */
export class RollbackError extends Error {
  override name = 'RollbackError';

  constructor(
    override cause: unknown,
    readonly errors: unknown[],
  ) {
    super(`${errors.length} of the transaction's undos failed`);
  }
}

/** One undo's failure. It is an object, since two undos may throw the same value. */
export interface FailedUndo {
  error: unknown;
}

interface Own extends Rollback {
  orchestraUndos: FailedUndo[];
}

/** Makes an error that keeps the first cause, and all failed undos, as it meets other outcomes. */
export function rollbackError(cause: unknown, undos: FailedUndo[]): Rollback {
  const errors = undos.map((undo) => undo.error);
  const error = new RollbackError(cause, errors) as RollbackError & Own;

  const replace = ({ status, value }: Outcome): Rollback => {
    if (status < Status.Failed) return error;
    const earlier = (value as Partial<Own> | undefined)?.orchestraUndos;
    if (!earlier) return Object.is(value, cause) ? error : rollbackError(value, undos);
    const all = Array.from(new Set(earlier.concat(undos)));
    if (all.length === earlier.length) return value as Own;
    const first = (value as RollbackError).cause;
    return all.length === undos.length && Object.is(first, cause)
      ? error
      : rollbackError(first, all);
  };
  return Object.defineProperties(error, {
    orchestraUndos: { value: undos },
    orchestraReplace: { value: replace },
  });
}
