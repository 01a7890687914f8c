import type { Scope } from '../../core/plan/scope.js';
import { type StateKey, stateOf } from '../../core/plan/state.js';
import type { Openings } from '../opening/openings.js';

// What a store remembers of its newest outbox.

export interface RunningOutbox {
  scope: Scope;
  openings: Openings;
}

interface Outboxes {
  newest?: RunningOutbox;
  /** What the newest has failed with, until another is opened. */
  failure?: { error: unknown };
  /** The keys of jobs that were refused, and could not be removed. The next opening removes them. */
  refused: Set<string>;
}

const OUTBOXES: StateKey<Outboxes> = 'outbox';

export const outboxesOf = (scope: Scope): Outboxes =>
  stateOf(scope, OUTBOXES, () => ({ refused: new Set() }));

/** The outbox of a step's store, unless none is open. */
export function openOutboxOf(scope: Scope): RunningOutbox | undefined {
  const { newest } = outboxesOf(scope);
  return newest?.openings.closed ? undefined : newest;
}

export const failureOfOutbox = (scope: Scope): Outboxes['failure'] => outboxesOf(scope).failure;
