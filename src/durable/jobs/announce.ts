import { copyOf } from '../format/copyData.js';
import type { IdOutcome } from '../format/encoding.js';
import type { JobOutcome, JobRecord } from '../format/record.js';
import type { End, ListUpdate } from '../model/contracts.js';
import type { Job } from '../model/job.js';
import { argOf } from '../model/rules.js';
import type { Parts } from './parts.js';

// Tells the store, the related jobs and the other tabs that a job has begun or ended.

type Listeners = Pick<
  Parts,
  'page' | 'channel' | 'jobs' | 'related' | 'list' | 'host' | 'reported'
>;

/** Dispatches the start action, unless the job has had it. Says whether the outbox still runs. */
export function announceStart({ record, flow, holder }: Job, { page }: Listeners): boolean {
  if (flow && page.state === 'active') holder.work!.host.start(record);
  return page.state === 'active';
}

/**
 * `ending` has the outcome of all these jobs, and `idOutcomes` goes by their index. It gives `false`
 * if the outbox closes before each has had its end action.
 */
export function announceEnd(
  group: Job[],
  { flow, version, outcome = 'abort', stages, error }: JobRecord,
  listeners: Listeners,
  idOutcomes: (IdOutcome | undefined)[] = [],
  original?: unknown,
): boolean {
  if (listeners.page.state !== 'active') return false;
  const result = outcome === 'success' ? stages[stages.length - 1].result : undefined;
  const jobs = group.map(({ id, record }, index) => ({
    id,
    arg: argOf(record),
    idOutcome: idOutcomes[index],
  }));
  listeners.channel.post({ kind: 'ended', flow, version, outcome, result, jobs });
  const end = { kind: outcome, payload: copyOf(outcome === 'error' ? error : result), original };
  return group.every((job, index) => {
    if (!announceStart(job, listeners)) return false;
    dispatchEnd(job, end, idOutcomes[index], listeners);
    return true;
  });
}

/** A job whose flow is unknown has no actions, and only leaves the list. */
export function dispatchEnd(
  job: Job,
  end: End & { kind: JobOutcome },
  idOutcome: IdOutcome | undefined,
  listeners: Listeners,
): void {
  const update = noteEnd(job, end.kind, idOutcome, listeners);
  if (job.flow) job.holder.work!.host.end({ ...end, update }, job.record);
  else if (update) listeners.host.updateList(update);
}

/** Gives the update that takes the job off the list, and shows its server id in the others. */
export function noteEnd(
  job: Job,
  end: NonNullable<Job['end']>,
  idOutcome: IdOutcome | undefined,
  { jobs, related, list, reported }: Omit<Listeners, 'page' | 'channel' | 'host'>,
): ListUpdate | undefined {
  jobs.noteEnd(job, end);
  reported.delete(job.id);
  const isRelated = idOutcome || jobs.dependents.has(job.id) || jobs.membersOf(job).length;
  return list.onEnd(job.id, idOutcome, isRelated ? related.passOnEnd(job, idOutcome) : []);
}
