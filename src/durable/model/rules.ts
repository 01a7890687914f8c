import { replaceIds, unchanged } from '../format/localIds.js';
import { isUnreadable, type JobRecord, type StageRecord } from '../format/record.js';
import type { Definition, StuckReason } from './contracts.js';

// The rules of a job, as functions from one record to the next. Nothing here stores or sends.

/** The local ids that a job is known to hold. */
export const localIdsOf = ({ creates, needs, ids }: JobRecord): string[] =>
  Object.keys({ ...needs, ...ids }).concat(creates ?? []);

/** The job's own argument, with the server's ids in it. It may share parts with the record. */
export const argOf = (record: JobRecord): unknown =>
  record.ids
    ? replaceIds(record.arg, { ...unchanged(localIdsOf(record)), ...record.ids })
    : record.arg;

/** The index of the stage whose request, or whose undo's request, has no stored answer. Or -1. */
export const openIndexOf = ({ stages }: JobRecord): number =>
  stages.findIndex(({ state }) => state === 'begun' || state === 'undoing');

function withStage(record: JobRecord, index: number, change: Partial<StageRecord>): JobRecord {
  const stages = record.stages.slice();
  stages[index] = { ...stages[index], ...change };
  return { ...record, stages };
}

/** Whether a flow can go on with a job: it is there, and still has the stages that the job has begun. */
export function fits(record: JobRecord, flow: Definition | undefined): flow is Definition {
  const isThere = ({ name, state }: StageRecord, index: number): unknown =>
    flow!.stages[index]?.name === name && (state !== 'undoing' || flow!.stages[index].undo);
  return !!flow && (!!record.outcome || record.stages.every(isThere));
}

/** Begins the next stage or undo, or fixes the outcome. A job that waits for an answer stays as it is. */
export function withNextMove(record: JobRecord, { stages }: Definition, now: number): JobRecord {
  if (record.outcome) return record;
  const { stages: begun, cancelled } = record;
  if (openIndexOf(record) >= 0) {
    // With nothing to undo, a cancelled job has no use for the answer.
    const needsAnswer = !cancelled || begun.some((_, index) => stages[index].undo);
    return needsAnswer ? record : { ...record, outcome: 'abort' };
  }

  const last = begun.length - 1;
  const isThrough = begun.length === stages.length && begun[last].state === 'done';
  if (isThrough && !(cancelled && stages[last].undo)) return { ...record, outcome: 'success' };
  if (!cancelled && begun[last]?.state !== 'refused') {
    return withStage(record, last + 1, { name: stages[last + 1].name, state: 'begun', since: now });
  }
  const toUndo = begun
    .map(({ state }, index) => state === 'done' && !!stages[index].undo)
    .lastIndexOf(true);
  if (toUndo >= 0) return withStage(record, toUndo, { state: 'undoing', since: now });
  return { ...record, outcome: cancelled ? 'abort' : 'error' };
}

export const isUndoing = (record: JobRecord): boolean =>
  record.stages[openIndexOf(record)]?.state === 'undoing';

/** Whether a stage before the open one has an `undo`. */
export const hasStageToUndo = (record: JobRecord, { stages }: Definition): boolean =>
  stages.slice(0, openIndexOf(record)).some(({ undo }) => undo);

/** The open request has succeeded. An undo's result is not kept. */
export function withSuccess(record: JobRecord, result: unknown): JobRecord {
  const index = openIndexOf(record);
  if (isUndoing(record)) return withStage(record, index, { state: 'undone' });
  return withStage(record, index, { state: 'done', result });
}

/** The open request has failed for good. */
export function withRefusal(record: JobRecord, error: unknown): JobRecord {
  if (isUndoing(record)) return { ...record, stuck: { reason: 'undoFailed', error } };
  return { ...withStage(record, openIndexOf(record), { state: 'refused' }), error };
}

/** The open request has failed, and is kept for the user. An undo or a cancelled job cannot be. */
export const withHold = (record: JobRecord, error: unknown, isAsked?: true): JobRecord =>
  isUndoing(record) || record.cancelled
    ? withRefusal(record, error)
    : { ...record, held: isAsked ? { error, isAsked } : { error } };

/** A held stage of a cancelled job counts as refused, so it is not sent again. */
export function withoutCancelledHold(record: JobRecord): JobRecord {
  const { held, ...rest } = record;
  return held && record.cancelled ? withRefusal(rest, held.error) : record;
}

/** The open request is going to change, so the server must not know its idempotency key. */
export function withNewKey(record: JobRecord, now: number): JobRecord {
  const index = openIndexOf(record);
  return withStage(record, index, { since: now, round: (record.stages[index].round ?? 0) + 1 });
}

/** Gives `undefined` if the outcome is fixed. `isUnsent` says that the open request is sure not to have left. */
export function withCancel(record: JobRecord, isUnsent: boolean): JobRecord | undefined {
  const isRollingBack = record.stages.some(({ state }) => state !== 'begun' && state !== 'done');
  if (record.outcome || isRollingBack || isUnreadable(record)) return undefined;
  const stages = record.stages.filter(({ state }) => !isUnsent || state !== 'begun');
  return withoutCancelledHold({ ...record, stages, cancelled: true });
}

/** Lets a stuck job go on. Its age counts from now. */
export function withRetry({ stuck, held, ...record }: JobRecord, now: number): JobRecord {
  const index = openIndexOf(record);
  return index < 0 ? record : withStage(record, index, { since: now });
}

/** Why a job cannot go on at this time, as far as that is down to its own record. */
export function whyStuck(
  record: JobRecord,
  flow: Definition | undefined,
  now: number,
): StuckReason | undefined {
  if (record.stuck?.reason === 'unreadable') return 'unreadable';
  if (!fits(record, flow)) return 'unknown';
  if (record.outcome) return undefined;
  if (record.held) return 'held';
  const open = record.stages[openIndexOf(record)];
  return record.stuck?.reason ?? (open && now - open.since > flow.maxAge ? 'expired' : undefined);
}
