import type { Scope } from '../../core/plan/scope.js';
import type { StateKey } from '../../core/plan/state.js';

/**
 * The finished writes below a step, inside a transaction. `retry` and `shared` know only this much
 * of transactions, so an app without them does not pay for their code.
 */
export interface Journal {
  /** Gives a step a journal of its own. At its end, its writes go to its callers, or to this one. */
  nest(scope: Scope, callers?: () => Scope[]): Journal;
  /** Undoes the writes, as long as the transaction goes on, and then resumes with `then`. */
  takeBack(scope: Scope, cause: unknown, then: () => void): void;
}

export const JOURNAL: StateKey<Journal | undefined> = 'journal';
