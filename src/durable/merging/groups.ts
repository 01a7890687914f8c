import { copyData, copyOf } from '../format/copyData.js';
import type { JobRecord } from '../format/record.js';
import type { Definition } from '../model/contracts.js';
import type { Entry } from '../model/inventory.js';
import { argOf, withNewKey } from '../model/rules.js';

// `merge` joins neighbours in a queue into a group, which is sent as one request. The oldest job is the
// group's leader: its record names the others, the members, and has the progress of them all.

/** The most characters of JSON in a joint argument. Many servers take no more than a megabyte. */
const MOST_CHARACTERS = 500_000;

export interface Merging {
  flow: Definition;
  takesBlobs: boolean;
  /** The jobs behind the leader in its queue, nearest first. */
  behind(): Iterable<Entry>;
  /** The most jobs in the group. */
  limit: number;
  /** Whether nothing but its turn keeps a job from running. */
  isReady(entry: Entry): boolean;
  report(error: unknown): void;
}

function mayJoin({ record, stored, work }: Entry, leader: JobRecord): boolean {
  const isSameFlow = record.flow === leader.flow && record.version === leader.version;
  const isUntouched = !record.stages.length && !record.outcome && stored === record;
  return !!work && isSameFlow && isUntouched && !!record.merges;
}

const sizeOf = (arg: unknown): number => JSON.stringify(arg)?.length ?? 0;

/** Joins arguments until something stands against the next one. */
function join(leader: JobRecord, merging: Merging): NonNullable<JobRecord['group']> {
  const group = { jobs: [] as string[], arg: copyOf(argOf(leader)) };
  // A joint argument is seldom larger than its parts, so it is only measured once those are too large.
  let size = sizeOf(group.arg);
  try {
    for (const next of merging.behind()) {
      if (group.jobs.length + 1 >= merging.limit) break;
      if (!mayJoin(next, leader) || !merging.isReady(next)) break;
      const arg = copyOf(argOf(next.record));
      const joint = merging.flow.merge!(group.arg, arg);
      if (joint === undefined) break;
      size += sizeOf(arg);
      if (size > MOST_CHARACTERS && (size = sizeOf(joint)) > MOST_CHARACTERS) break;
      group.arg = joint;
      group.jobs.push(next.id);
    }
  } catch (error) {
    merging.report(error);
  }
  return group;
}

function findGroup(leader: JobRecord, merging: Merging): JobRecord['group'] {
  const { jobs, arg: joint } = join(leader, merging);
  if (!jobs.length) return undefined;
  try {
    // It is copied once, at the end, since a joint argument may grow with each job.
    const place = `${merging.flow.name}: the result of options.merge`;
    const arg = copyData(joint, place, merging.takesBlobs);
    if (sizeOf(arg) <= MOST_CHARACTERS) return { jobs, arg };
  } catch (error) {
    merging.report(error);
    return undefined;
  }
  return findGroup(leader, { ...merging, limit: halfOf(jobs) });
}

/** Half the size of a group with these members. */
export const halfOf = (members: unknown[]): number => Math.ceil((members.length + 1) / 2);

/** Lets a job that has just begun its first stage take along its neighbours, under a key of their own. */
export function withGroup(record: JobRecord, merging: Merging, now: number): JobRecord {
  const group = record.merges && merging.flow.merge && findGroup(record, merging);
  return group ? { ...withNewKey(record, now), group } : record;
}

/** One bad row must not lose the others. A 409 is left out, since the request may still be running. */
export const splitsOn = ({ group, stages, cancelled }: JobRecord, status = 0): boolean =>
  !!group && stages.length === 1 && !cancelled && status >= 400 && status < 500 && status !== 409;

/** The leader goes on with fewer members or none, and the rest are free to be merged anew. */
export function withSmallerGroup(record: JobRecord, merging: Merging, now: number): JobRecord {
  const { group, ...alone } = withNewKey(record, now);
  const smaller = findGroup(alone, merging);
  return smaller ? { ...alone, group: smaller } : alone;
}
