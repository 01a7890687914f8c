import type { Command } from '../model/contracts.js';
import { fits, whyStuck, withCancel, withRefusal, withRetry } from '../model/rules.js';
import { mayBeSent } from '../model/views.js';
import { Tries } from '../schedule/tries.js';
import type { ActiveJob, JobContext } from './context.js';
import { withNewArg } from './newArg.js';

/** Changes a job in memory, as `retryJob`, `cancelJob` or `discardJob` asks. Says whether it could. */
export function applyCommand(job: ActiveJob, command: Command, context: JobContext): boolean {
  const { entry, flow, tries } = job;
  const { record } = entry;
  let next: typeof record | undefined = record;

  if (command.kind === 'cancel') {
    next = command.ifUnsent && mayBeSent(entry) ? undefined : withCancel(record, tries.isUnsent);
    // An expired stage may not be sent again, so there will be no answer to wait for.
    if (next && !job.attempt && job.whyStuck() === 'expired') next = withRefusal(next, undefined);
    if (next) tries.skipOwnWait();
  } else if (command.kind === 'discard') {
    // A job whose flow is unknown has no outcome to store, since it gets no action.
    if (flow) next = record.outcome ? undefined : { ...record, outcome: 'abort' };
    job.isDiscarded ||= !!next;
  } else if (command.change) {
    next = withNewArg(job, command.change.arg, context);
    if (next) job.tries = new Tries(true);
  } else {
    if (fits(record, flow) && whyStuck(record, flow, Date.now())) {
      next = withRetry(record, Date.now());
      tries.isOwed = true;
    }
    tries.answers = 0;
    tries.endWait();
    if (job.attempt && Date.now() > tries.overdueAt) {
      tries.isCutShort = true;
      job.attempt.abort();
    }
  }

  if (next) context.inventory.update(entry, next);
  return !!next;
}
