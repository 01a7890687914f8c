import { Status, valueOf } from '../../core/kernel/outcome.js';
import { readError } from '../errors/readError.js';
import type { JobRecord } from '../format/record.js';
import { halfOf, splitsOn, withSmallerGroup } from '../merging/groups.js';
import type { AttemptOutcome } from '../model/contracts.js';
import type { Work } from '../model/job.js';
import { hasStageToUndo, isUndoing, withHold, withRefusal } from '../model/rules.js';
import { MANY_ANSWERS, MANY_LOSSES, Tries, type Wait } from '../schedule/tries.js';
import type { Parts as AllParts } from './parts.js';
import { type Failure, judge, type Ruling } from './verdict.js';

// What a failed try does to a job: it begins a wait, or changes the record in memory.

type Parts = Pick<AllParts, 'page' | 'settings' | 'host' | 'jobs' | 'queues' | 'needs' | 'list'>;

/** It rejects if the `delay` option throws. */
export async function takeFailure(
  work: Work,
  { status, value, hasTimedOut, evidence }: AttemptOutcome,
  parts: Parts,
): Promise<void> {
  const { tries } = work;
  if (hasTimedOut) tries.timeouts++;
  if (status !== Status.Aborted) return takeError(work, value, evidence, parts);
  // Something in the app has aborted the try, which says nothing about the write.
  if (!tries.isCutShort) return tries.startWait(valueOf(status, value), parts.settings.delay);
}

async function takeError(
  work: Work,
  error: unknown,
  evidence: unknown,
  parts: Parts,
): Promise<void> {
  const { job, tries } = work;
  const { settings, host } = parts;
  const isOnline = host.isOnline();
  const reading = readError(evidence, isOnline === false);
  const conflict = tries.note(reading, isOnline);
  const { status, isUnparsed } = reading;
  const { answers, wasSentBefore } = tries;
  const isUnclear = isUnparsed || (status === 409 && wasSentBefore);
  const mayRollBack = !wasSentBefore && hasStageToUndo(job.record, job.flow!);
  const failure = { error, reading, answers, mayBeRunning: !!conflict, mayRollBack };
  const wait: Wait = (tries.wait = { for: 'verdict' });
  // A command and the outbox's closing do not wait for a verdict. One that comes after them is ignored.
  const isLate = (): boolean => tries.wait !== wait || parts.page.state !== 'active';

  const ruling = await judge(failure, [job.flow!.decide, settings.decide], {
    contextOf: () => ({ job: parts.list.summaryOf(job), status, answers, isUnclear }),
    onPromise() {
      if (!isLate()) tries.failure = { error };
      work.wake();
    },
    onBrokenDecide: (thrown) => isLate() || report(work, 'decide', thrown, parts),
  });
  if (isLate()) return;
  if (ruling.verdict !== 'retry') return stopTrying(work, failure, ruling, parts);

  const waiting = tries.startWait(error, settings.delay, reading.retryAfter, conflict);
  work.wake();
  const keepsAnswering = answers >= MANY_ANSWERS && (!conflict || reading.retryAfter);
  if (keepsAnswering || tries.losses >= MANY_LOSSES)
    report(work, 'failing', host.toPlain(error), parts);
  return waiting;
}

/** The request is not sent again as it is: its group is split, or the stage is held or refused. */
function stopTrying(
  work: Work,
  { error, reading: { status } }: Failure,
  { verdict, isAsked }: Ruling,
  parts: Parts,
): void {
  const { job } = work;
  const { record } = job;
  const { jobs, queues } = parts;
  const isSplit = !(verdict === 'hold' && isAsked) && splitsOn(record, status);
  // Halving finds one bad job among a thousand in some twenty requests.
  queues.limitGroups(job, isSplit ? halfOf(record.group!.jobs) : Infinity);
  let next: JobRecord;
  if (isSplit) next = withSmallerGroup(job, parts);
  else {
    const plain = parts.host.toPlain(error);
    next = verdict === 'hold' ? withHold(record, plain, isAsked) : withRefusal(record, plain);
    if (!isUndoing(record))
      for (const { holder } of jobs.withMembers(job)) holder.work!.thrown = error;
  }
  work.tries.endWait();
  // The tries of a stuck job stay, for its summary.
  if (!next.stuck && !next.held) work.tries = new Tries(isSplit);
  jobs.update(job, next);
}

/** The error has no `jobId`: an `onError` may discard each job that it hears of so, and this one goes on. */
function report(
  { job, tries }: Work,
  reason: 'failing' | 'decide',
  cause: unknown,
  { host, list }: Parts,
): void {
  if (tries.reported.has(reason)) return;
  tries.reported.add(reason);
  const problem =
    reason === 'failing'
      ? 'keeps failing, and holds up its queue. It is still being retried.'
      : `is kept, since options.decide has failed: ${Object(cause).message}`;
  const error = new Error(`redux-orchestra: the job ${job.id} of "${job.record.flow}" ${problem}`);
  host.report(Object.assign(error, { job: list.summaryOf(job), reason, cause }));
}
