import { Status, valueOf } from '../../core/kernel/outcome.js';
import { readError } from '../errors/readError.js';
import { copyData } from '../format/copyData.js';
import type { JobRecord } from '../format/record.js';
import { serverIdsIn } from '../ids/serverIds.js';
import { halfOf, splitsOn, withSmallerGroup } from '../merging/groups.js';
import type { Attempt } from '../model/contracts.js';
import {
  hasStageToUndo,
  isUndoing,
  openIndexOf,
  withHold,
  withRefusal,
  withSuccess,
} from '../model/rules.js';
import { MANY_ANSWERS, MANY_LOSSES, Tries, type Wait } from '../schedule/tries.js';
import type { ActiveJob, JobContext } from './context.js';
import { mergingFor } from './merging.js';
import { type Failure, judge, type Ruling } from './verdict.js';

// What the answer to a try does to a job: it changes the record in memory, or begins a wait.

/** It rejects if the `delay` option throws. */
export async function takeAnswer(
  job: ActiveJob,
  { status, value, hasTimedOut, evidence }: Awaited<Attempt['answer']>,
  context: JobContext,
): Promise<void> {
  if (status === Status.Succeeded) return takeResult(job, value, context);
  if (status === Status.Aborted && job.tries.isCutShort) return;
  // Something in the app has aborted the try, which says nothing about the write.
  if (status === Status.Aborted)
    return job.tries.startWait(valueOf(status, value), context.settings.delay);
  if (hasTimedOut) job.tries.timeouts++;
  return takeFailure(job, value, evidence, context);
}

/** The stage or the undo is over, and its tries with it. Those of a stuck job stay, for its summary. */
function moveOn(job: ActiveJob, record: JobRecord, context: JobContext, isNewKey = false): void {
  job.tries.endWait();
  if (!record.stuck && !record.held) job.tries = new Tries(isNewKey);
  context.inventory.update(job.entry, record);
}

function takeResult(job: ActiveJob, result: unknown, context: JobContext): void {
  const { entry } = job;
  const { record } = entry;
  const flow = job.flow!;
  if (isUndoing(record)) return moveOn(job, withSuccess(record, undefined), context);

  let next: JobRecord;
  try {
    const place = `${flow.name}: results.${record.stages[openIndexOf(record)].name}`;
    const kept = copyData(result, place, context.settings.hasDefaultStorage);
    next = withSuccess(record, kept);
    const isLast = record.stages.length === flow.stages.length;
    const assigned = isLast && serverIdsIn(kept, context.inventory.withMembers(entry), flow);
    if (assigned) next.assigned = assigned;
  } catch (error) {
    next = { ...record, stuck: { reason: 'unstorable', error: context.host.toPlain(error) } };
  }
  moveOn(job, next, context);
}

async function takeFailure(
  job: ActiveJob,
  error: unknown,
  evidence: unknown,
  context: JobContext,
): Promise<void> {
  const { entry, tries } = job;
  const { settings, host } = context;
  const isOnline = host.isOnline();
  const reading = readError(evidence, isOnline === false);
  const conflict = tries.note(reading, isOnline);
  const { status, isUnparsed } = reading;
  const { answers, wasSentBefore } = tries;
  const isUnclear = isUnparsed || (status === 409 && wasSentBefore);
  const mayRollBack = !wasSentBefore && hasStageToUndo(entry.record, job.flow!);
  const failure = { error, reading, answers, mayBeRunning: !!conflict, mayRollBack };
  const wait: Wait = (tries.wait = { for: 'verdict' });
  // Steering and closing do not wait for a verdict, and one that comes after them is ignored.
  const isLate = (): boolean => tries.wait !== wait || context.isClosed;

  const ruling = await judge(failure, [job.flow!.decide, settings.decide], {
    contextOf: () => ({ job: context.summaryOf(entry), status, answers, isUnclear }),
    onPromise() {
      if (!isLate()) tries.failure = { error };
      job.wake();
    },
    onBrokenDecide: (thrown) => isLate() || report(job, 'decide', thrown, context),
  });
  if (isLate()) return;
  if (ruling.verdict !== 'retry') return takeRefusal(job, failure, ruling, context);

  const waiting = tries.startWait(error, settings.delay, reading.retryAfter, conflict);
  job.wake();
  const keepsAnswering = answers >= MANY_ANSWERS && (!conflict || reading.retryAfter);
  if (keepsAnswering || tries.losses >= MANY_LOSSES)
    report(job, 'failing', host.toPlain(error), context);
  return waiting;
}

function takeRefusal(
  job: ActiveJob,
  { error, reading: { status } }: Failure,
  { verdict, isAsked }: Ruling,
  context: JobContext,
): void {
  const { record } = job.entry;
  const plain = context.host.toPlain(error);
  const isSplit = !(verdict === 'hold' && isAsked) && splitsOn(record, status);
  // Halving finds one bad job among a thousand in some twenty requests.
  context.inventory.queues.limitGroups(job.entry, isSplit ? halfOf(record.group!.jobs) : Infinity);
  if (isSplit) {
    const smaller = withSmallerGroup(record, mergingFor(job, context), Date.now());
    return moveOn(job, smaller, context, true);
  }
  if (!isUndoing(record))
    for (const { work } of context.inventory.withMembers(job.entry)) work!.original = error;
  const next = verdict === 'hold' ? withHold(record, plain, isAsked) : withRefusal(record, plain);
  moveOn(job, next, context);
}

/** The error has no `jobId`: an `onError` may discard each job that it hears of so, and this one goes on. */
function report(
  { entry, tries }: ActiveJob,
  reason: 'failing' | 'decide',
  cause: unknown,
  context: JobContext,
): void {
  if (tries.reported.has(reason)) return;
  tries.reported.add(reason);
  const problem =
    reason === 'failing'
      ? 'keeps failing, and holds up its queue. It is still being retried.'
      : `is kept, since options.decide has failed: ${Object(cause).message}`;
  const error = new Error(
    `redux-orchestra: the job ${entry.id} of "${entry.record.flow}" ${problem}`,
  );
  context.host.report(Object.assign(error, { job: context.summaryOf(entry), reason, cause }));
}
