import { copyData, copyOf } from '../format/copyData.js';
import type { JobRecord } from '../format/record.js';
import type { Needs } from '../ids/needs.js';
import type { OutboxHost, Settings } from '../model/contracts.js';
import type { Job } from '../model/job.js';
import { argOf, withNewKey } from '../model/rules.js';
import type { Queues } from '../schedule/queues.js';

// `merge` joins neighbours in a queue into a group, which is sent as one request. The oldest job is the
// group's head: its record names the others, the members, and has the progress of them all.

/** The most characters of JSON in a joint argument. Many servers take no more than a megabyte. */
const MOST_CHARACTERS = 500_000;

interface Parts {
  queues: Queues<Job>;
  needs: Needs;
  settings: Settings;
  host: OutboxHost;
}

type Group = NonNullable<JobRecord['group']>;

function mayJoin({ record, stored, flow, holder }: Job, head: Job, needs: Needs): boolean {
  const isUntouched = !record.stages.length && !record.outcome && stored === record;
  const isOwn = !!holder.work && flow === head.flow && !!record.merges;
  return isOwn && isUntouched && needs.stateOf(record) === 'met';
}

const sizeOf = (arg: unknown): number => JSON.stringify(arg)?.length ?? 0;

/** Joins the arguments of at most `limit` jobs, until something stands against the next one. */
function join(head: Job, limit: number, { queues, needs, host }: Parts): Group {
  const group = { jobs: [] as string[], arg: copyOf(argOf(head.record)) };
  // A joint argument is seldom larger than its parts, so it is only measured once those are too large.
  let size = sizeOf(group.arg);
  try {
    for (const next of queues.behind(head)) {
      if (group.jobs.length + 1 >= limit) break;
      if (!mayJoin(next, head, needs)) break;
      const arg = copyOf(argOf(next.record));
      const joint = head.flow!.merge!(group.arg, arg);
      if (joint === undefined) break;
      size += sizeOf(arg);
      if (size > MOST_CHARACTERS && (size = sizeOf(joint)) > MOST_CHARACTERS) break;
      group.arg = joint;
      group.jobs.push(next.id);
    }
  } catch (error) {
    host.report(error);
  }
  return group;
}

function findGroup(
  head: Job,
  parts: Parts,
  limit = parts.queues.groupLimitOf(head),
): Group | undefined {
  if (!head.flow!.merge) return undefined;
  const { jobs, arg: joint } = join(head, limit, parts);
  if (!jobs.length) return undefined;
  try {
    // It is copied once, at the end, since a joint argument may grow with each job.
    const place = `${head.record.flow}: the result of options.merge`;
    const arg = copyData(joint, place, parts.settings.hasDefaultStorage);
    if (sizeOf(arg) <= MOST_CHARACTERS) return { jobs, arg };
  } catch (error) {
    parts.host.report(error);
    return undefined;
  }
  return findGroup(head, parts, halfOf(jobs));
}

/** Half the size of a group with these members. */
export const halfOf = (members: unknown[]): number => Math.ceil((members.length + 1) / 2);

/** In `record`, a job begins its first stage. This takes its neighbours along, under a key of their own. */
export function withGroup(head: Job, record: JobRecord, parts: Parts): JobRecord {
  const group = findGroup(head, parts);
  return group ? { ...withNewKey(record, Date.now()), group } : record;
}

/** One bad row must not lose the others. A 409 is left out, since the request may still be running. */
export const splitsOn = ({ group, stages, cancelled }: JobRecord, status = 0): boolean =>
  !!group && stages.length === 1 && !cancelled && status >= 400 && status < 500 && status !== 409;

/** The head goes on with fewer members or none, and the rest are free to be merged anew. */
export function withSmallerGroup(head: Job, parts: Parts): JobRecord {
  const { group, ...alone } = withNewKey(head.record, Date.now());
  const smaller = findGroup(head, parts);
  return smaller ? { ...alone, group: smaller } : alone;
}
