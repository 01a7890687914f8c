// All that this entry takes from `src/durable`. No other file here imports from there.
import { toThunk } from '../core/plan/builder.js';
import { Plan } from '../core/plan/plan.js';
import type { Scope } from '../core/plan/scope.js';
import type { ServerIds } from '../durable/format/localIds.js';
import { stepForOne } from '../durable/redux/jobSteps.js';
import { LISTING, listIn, type OutboxState } from '../durable/redux/outboxReducer.js';
import { reportOrPrint } from '../durable/redux/steps.js';
import { Deadline } from '../durable/storage/deadline.js';
import { IndexedDb } from '../durable/storage/indexedDb.js';
import type { KeyValues } from '../durable/storage/keyValues.js';
import { openStringStorage, type OutboxStorage } from '../durable/storage/stringStorage.js';

export { readError } from '../durable/errors/readError.js';
export { copyData, isBlob, isSameData } from '../durable/format/copyData.js';
export { decode } from '../durable/format/encoding.js';
export { IdSet } from '../durable/format/idSet.js';
export { escapeText, namesUnder, randomText } from '../durable/format/keys.js';
export { idsIn, isLocalId, isServerId, replaceIds } from '../durable/format/localIds.js';
export type { Decide, JobSummary } from '../durable/model/contracts.js';
export { createDurableFlow } from '../durable/redux/createDurableFlow.js';
export { discardJob, retryJob } from '../durable/redux/jobSteps.js';
export type { OutboxOptions } from '../durable/redux/options.js';
export { outboxStep } from '../durable/redux/outbox.js';
export { selectIsOutboxOpen, selectJobs, selectPending } from '../durable/redux/outboxReducer.js';
export { joinSession } from '../durable/redux/pause.js';
export type { DurableFlow } from '../durable/redux/types.js';
export { MANY_ANSWERS } from '../durable/schedule/tries.js';
export { isFull } from '../durable/storage/keyValues.js';
export type { KeyValues, OutboxState, OutboxStorage, ServerIds };

export type Root = { outbox: OutboxState };

const NO_IDS: ServerIds = {};

/** The server's id for each local id that the outbox remembers. */
export const selectServerIds = (state: Root): ServerIds =>
  listIn(state, 'createOffline').ids ?? NO_IDS;

/** The local ids whose creates had been discarded, or had failed, when the outbox opened. */
export const selectLostIds = (state: Root): string[] =>
  listIn(state, 'createOffline').lostIds ?? [];

export const selectIsOffline = (state: Root): boolean =>
  !!listIn(state, 'selectIsOffline').isOffline;

export const offlineAction = (isOffline: boolean): object => ({
  type: LISTING,
  payload: { isOffline },
});

/** A step that ends a job's wait before its next try. Unlike `retryJob`, it leaves a held job alone. */
export const endWaitOf = (jobId: string): unknown =>
  stepForOne(jobId, { kind: 'retry', unlessStuck: true });

/** A step that sends an error to `onError`, or else to the console. */
export function reportStep(error: unknown): unknown {
  const run = (scope: Scope): void => {
    reportOrPrint(scope, error);
    scope.succeed();
  };
  return toThunk(new Plan('createOffline', run));
}

/** A connection of its own to the outbox's storage. */
export function openKeyValues(given: OutboxStorage | undefined): KeyValues {
  const deadline = new Deadline('the storage');
  return given ? openStringStorage(given, deadline) : new IndexedDb(deadline);
}
