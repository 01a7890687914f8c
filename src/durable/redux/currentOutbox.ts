import type { Scope } from '../../core/plan/scope.js';
import { type StateKey, stateOf } from '../../core/plan/state.js';
import { nodeOf, waitingFor } from '../../core/runtime/stepTree.js';
import type { Lifecycle } from '../relay/lifecycle.js';

// What a store remembers of its newest outbox.

export interface RunningOutbox {
  scope: Scope;
  lifecycle: Lifecycle;
}

interface Outboxes {
  newest?: RunningOutbox;
  /** What the newest has failed with, until another is opened. */
  failure?: { error: unknown; owner: string; stepId: number };
  /** The keys of jobs that were rejected, and could not be removed. The next outbox removes them. */
  rejected: Set<string>;
}

const OUTBOXES: StateKey<Outboxes> = 'outbox';

export const outboxesOf = (scope: Scope): Outboxes =>
  stateOf(scope, OUTBOXES, () => ({ rejected: new Set() }));

/** The outbox of a step's store, unless none is open. */
export function openOutboxOf(scope: Scope): RunningOutbox | undefined {
  const { newest } = outboxesOf(scope);
  return newest?.lifecycle.closed ? undefined : newest;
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
