import { refuse } from '../../core/input/checks.js';
import { copyOf } from '../format/copyData.js';
import type { JobRecord } from '../format/record.js';
import type { Parts } from '../jobs/parts.js';
import type { Job } from '../model/job.js';
import { argOf, fits, hasStageToUndo, withNewKey, withRetry } from '../model/rules.js';

/**
 * The record of a held job for `retryJob(id, { arg })`, or `undefined` if the job cannot take a new
 * argument. It throws for an argument that the job must not have.
 */
export function withNewArg(
  job: Job,
  arg: unknown,
  { jobs, needs }: Pick<Parts, 'jobs' | 'needs'>,
): JobRecord | undefined {
  const { record, flow } = job;
  if (!record.held || record.outcome || !fits(record, flow)) return undefined;
  // An undo would get the new argument for a write that was made with the old one.
  if (hasStageToUndo(record, flow)) return undefined;
  if (jobs.membersOf(job).some((member) => member.record.creates)) return undefined;

  const { group, ...rest } = withNewKey(withRetry(record, Date.now()), Date.now());
  const statusKey = record.statusKey ?? flow.key(copyOf(record.arg));
  const replaced = group?.jobs ?? record.dropped;
  const next = needs.forNewArg(job, { ...rest, arg, statusKey, dropped: replaced });

  // All of these have the server's ids in them, as the app has been shown them.
  const oldArgs = group ? [argOf(record), group.arg] : [argOf(record)];
  for (const option of ['queue', 'key', 'creates'] as const) {
    const read = (one: unknown): unknown => flow[option]?.(copyOf(one));
    const given = read(argOf(next));
    if (oldArgs.slice(0, option === 'creates' ? 1 : 2).some((old) => read(old) === given)) continue;
    const fix = 'To change that, discard the job and make a new one.';
    refuse(`retryJob: the ${option} of options.arg`, "the same as the job's", given, fix);
  }
  return next;
}
