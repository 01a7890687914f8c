import { DEV } from '../../core/input/mode.js';
import { copyOf } from '../format/copyData.js';
import type { StuckReason } from '../model/contracts.js';
import type { Job, Work } from '../model/job.js';
import type { Parts } from './parts.js';

// This tab stops working on a job that stays stored: the job is stuck, or the outbox has stopped.

/** A stuck job is nobody's. So each tab finds it stuck, and can retry, cancel or discard it. */
export function setAside(
  { job, host, thrown }: Work,
  reason: StuckReason,
  parts: Pick<Parts, 'jobs' | 'list' | 'related' | 'reported' | 'host'>,
): void {
  const { jobs, reported } = parts;
  const head = jobs.headOf(job);
  const held = reason === 'held' ? head.record.held : undefined;
  job.stuck = reason;
  parts.list.show(jobs.withMembers(job));
  if (reason !== 'blocked' && !held?.isAsked && !reported.has(job.id)) {
    reported.add(job.id);
    parts.host.report(stuckError(job, head, reason));
  }
  const failure = held && { isHeld: true, payload: copyOf(held.error), original: thrown };
  host.end({ kind: 'suspend', ...failure }, job.record);
  jobs.handOver(job, { name: 'nobody' });
  parts.related.wake(job);
}

function stuckError({ id, record }: Job, head: Job, reason: StuckReason): Error {
  const { stuck, held } = head.record;
  const where = stuck?.key ? ` What is stored under "${stuck.key}" cannot be read.` : '';
  const error = new Error(
    `redux-orchestra: the job ${id} of "${record.flow}" is stuck: ${reason}.${where}${DEV ? ' It is kept. See selectJobs, retryJob and discardJob.' : ''}`,
  );
  const fields = { jobId: id, reason, cause: copyOf((stuck ?? held)?.error) };
  return Object.assign(error, fields, stuck?.key && { key: stuck.key });
}

/** Leaves a job to the other tabs, since the page is no longer active. */
export async function suspend(
  work: Work,
  { jobs, page, frozenJobs }: Pick<Parts, 'jobs' | 'page' | 'frozenJobs'>,
): Promise<void> {
  const { job } = work;
  // The head of its group may be removing it.
  const head = jobs.heads.get(job.id);
  if (head) await head.holder.work?.done;
  if (job.holder.work !== work) return;

  const isKept = page.state === 'frozen' && !job.end && !!job.stored;
  if (isKept) frozenJobs.keep(work);
  else work.host.end({ kind: 'suspend' }, job.record);
  for (const { resolve } of work.commands.splice(0)) resolve(false);
  // No other job of the queue, and no other tab, may send while this request is still ending.
  if (work.attempt) await work.attempt.outcome;
  jobs.handOver(job, { name: isKept ? 'frozenTab' : 'otherTab' });
}
