import type { JobRecord } from '../format/record.js';
import { fixOutcome, stuckReasonOf } from '../jobs/life.js';
import type { Parts } from '../jobs/parts.js';
import { mayBeSent } from '../listing/jobList.js';
import type { Command } from '../model/contracts.js';
import type { Work } from '../model/job.js';
import { fits, whyStuck, withCancel, withRefusal, withRetry } from '../model/rules.js';
import { Tries } from '../schedule/tries.js';
import { withNewArg } from './newArg.js';

// What `retryJob`, `cancelJob` and `discardJob` do to a job that this tab has. They change its record
// in memory, and the job's own loop stores that.

/** Resolves once the change is stored, or with `false` if the job cannot take the command. */
export async function applyCommand(work: Work, command: Command, parts: Parts): Promise<boolean> {
  const { job } = work;
  work.waitsInPause = false;
  work.wake();
  const next = job.end ? undefined : recordAfter(command, work, parts);
  if (!next) return false;
  parts.jobs.update(job, next);
  fixOutcome(work, parts);
  job.stuck &&= stuckReasonOf(work, parts);
  return new Promise((resolve, reject) => work.commands.push({ resolve, reject }));
}

function recordAfter(command: Command, work: Work, parts: Parts): JobRecord | undefined {
  if (command.kind === 'discard') return discard(work);
  if (command.kind === 'cancel')
    return command.ifUnsent && mayBeSent(work.job) ? undefined : cancel(work, parts);
  if (!command.change) return retry(work, command.unlessStuck);
  const next = withNewArg(work.job, command.change.arg, parts);
  if (next) work.tries = new Tries(true);
  return next;
}

function retry(
  { job: { record, flow }, tries, attempt }: Work,
  unlessStuck?: boolean,
): JobRecord | undefined {
  const isStuck = fits(record, flow) && !!whyStuck(record, flow, Date.now());
  // It may have got stuck while the command was on its way.
  if (isStuck && unlessStuck) return undefined;
  tries.skipsMaxAge ||= isStuck;
  tries.onRetry();
  if (attempt && Date.now() > tries.overdueAt) {
    tries.isCutShort = true;
    attempt.abort();
  }
  return isStuck ? withRetry(record, Date.now()) : record;
}

function cancel(work: Work, parts: Parts): JobRecord | undefined {
  const next = withCancel(work.job.record, work.tries.isUnsent);
  if (!next) return undefined;
  // An expired stage may not be sent again, so there will be no answer to wait for.
  const isExpired = !work.attempt && stuckReasonOf(work, parts) === 'expired';
  work.tries.skipOwnWait();
  return isExpired ? withRefusal(next, undefined) : next;
}

/** A job whose flow is unknown has no outcome to store, since it gets no action. */
function discard(work: Work): JobRecord | undefined {
  const { record, flow } = work.job;
  if (flow && record.outcome) return undefined;
  work.isDiscarded = true;
  return flow ? { ...record, outcome: 'abort' } : record;
}
