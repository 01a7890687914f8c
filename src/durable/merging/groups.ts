import { copyData, copyOf } from '../format/copyData.js';
import type { JobRecord } from '../format/record.js';
import type { Definition } from '../model/contracts.js';
import type { Entry } from '../model/inventory.js';
import { argOf, withNewKey } from '../model/rules.js';

// `merge` joins neighbours in a queue into a group, which is sent as one request. The oldest job is the
// group's leader: its record names the others, the members, and has the progress of them all.

interface Merging {
  flow: Definition;
  takesBlobs: boolean;
  /** The jobs behind the leader in its queue, nearest first. */
  behind: Iterable<Entry>;
  /** Whether nothing but its turn keeps a job from running. */
  isReady(entry: Entry): boolean;
  report(error: unknown): void;
}

/** A plain record has to be hidden from older releases before a group may name it. */
export const lacksMergeMark = (record: JobRecord, flow: Definition | undefined): boolean =>
  !!flow?.merge && !record.merges && !record.stages.length && !record.outcome;

function mayJoin({ record, stored, work }: Entry, leader: JobRecord): boolean {
  const isSameFlow = record.flow === leader.flow && record.version === leader.version;
  const isUntouched = !record.stages.length && !record.outcome && stored === record;
  return !!work && isSameFlow && isUntouched && !!record.merges;
}

function findGroup(leader: JobRecord, merging: Merging): JobRecord['group'] {
  const { flow, takesBlobs, behind, isReady, report } = merging;
  const jobs: string[] = [];
  let arg = copyOf(argOf(leader));
  try {
    for (const next of behind) {
      if (!mayJoin(next, leader) || !isReady(next)) break;
      const joint = flow.merge!(arg, copyOf(argOf(next.record)));
      if (joint === undefined) break;
      arg = joint;
      jobs.push(next.id);
    }
  } catch (error) {
    report(error);
  }
  if (!jobs.length) return undefined;
  try {
    // It is copied once, at the end, since a joint argument may grow with each job.
    return { jobs, arg: copyData(arg, `${flow.name}: the result of options.merge`, takesBlobs) };
  } catch (error) {
    report(error);
    return undefined;
  }
}

/** Lets a job that has just begun its first stage take along its neighbours, under a key of their own. */
export function withGroup(record: JobRecord, merging: Merging, now: number): JobRecord {
  const group = merging.flow.merge && findGroup(record, merging);
  return group ? { ...withNewKey(record, now), merges: true, group } : record;
}

/** One bad row must not lose the others. A 409 is left out, since the request may still be running. */
export const splitsOn = ({ group, stages, cancelled }: JobRecord, status = 0): boolean =>
  !!group && stages.length === 1 && !cancelled && status >= 400 && status < 500 && status !== 409;

/** The leader goes on alone, and its members are free to be merged anew. */
export const withoutGroup = ({ group, ...record }: JobRecord, now: number): JobRecord =>
  withNewKey(record, now);
