import type { Scope } from '../../core/plan/scope.js';
import { type StateKey, stateOf } from '../../core/plan/state.js';
import { nodeOf, waitingFor } from '../../core/runtime/stepTree.js';
import type { Openings } from '../opening/openings.js';

// What a store remembers of its newest outbox.

export interface RunningOutbox {
  scope: Scope;
  openings: Openings;
}

interface Outboxes {
  newest?: RunningOutbox;
  /** What the newest has failed with, until another is opened. */
  failure?: { error: unknown; owner: string; stepId: number };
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

/** Whether this step opens the owner's outbox again, for a `retry` that was around the one that failed. */
export function isRetryAfterFailure(scope: Scope, owner: string): boolean {
  const failure = failureOfOutbox(scope);
  return (
    failure?.owner === owner &&
    Array.from(waitingFor([nodeOf(scope)])).some(
      ({ id, plan }) => plan?.kind === 'retry' && id < failure.stepId,
    )
  );
}
