import { hasOwn } from '../../core/input/values.js';
import type { JobRecord } from '../format/record.js';
import { idsOf, isElsewhere } from '../model/job.js';
import { type JobTable, memberIdsOf } from '../model/jobTable.js';
import type { Records } from '../storage/records.js';
import type { HeldLock, Locks } from '../tabs/locks.js';

// Locks the stored jobs that no other tab has, and reads the records of all. It changes no job.

export interface Found {
  id: string;
  /** It exists if this tab has got the job's lock. */
  lock: HeldLock | undefined;
  record: JobRecord | undefined;
}

/** Reads these jobs, and then those that they turn out to depend on. Gives them oldest first. */
export async function findJobs(
  ids: string[],
  jobs: JobTable,
  locks: Locks,
  records: Records,
): Promise<Found[]> {
  const lockIfFree = async (id: string): Promise<HeldLock | undefined> => {
    const awaited = jobs.all.get(id)?.holder.lock;
    if (awaited) return awaited.isGranted ? awaited : undefined;
    const lock = locks.lock(`job/${id}`, true);
    return (await lock.granted) ? lock : undefined;
  };
  const seen = new Set<string>();
  const isDue = (id: string): boolean => {
    const { name, work } = jobs.all.get(id)?.holder ?? {};
    return !work && name !== 'keptForId' && name !== 'frozenTab' && seen.size < seen.add(id).size;
  };

  const found: Found[] = [];
  for (let due = ids.filter(isDue); due.length;) {
    const held = await Promise.all(due.map(lockIfFree));
    const read = await records.read(due);
    const batch = due.map((id, index) => ({ id, lock: held[index], record: read[index] }));
    for (const one of batch) found.push(one);
    due = idsBehind(batch, jobs).filter(isDue);
  }
  return found.sort((a, b) => (a.record?.order ?? 0) - (b.record?.order ?? 0));
}

/** The jobs without which these cannot be understood: their creators, members and possible heads. */
function idsBehind(batch: Found[], { all }: JobTable): string[] {
  const ids = batch.flatMap(({ id, record }) => {
    const { needs = {}, ids: met = {} } = record ?? {};
    const creators = Object.keys(needs).flatMap((need) => (hasOwn(met, need) ? [] : needs[need]));
    const members = [record, all.get(id)?.record].flatMap((one) => (one ? memberIdsOf(one) : []));
    return creators
      .filter((creator) => !all.has(creator))
      .concat(members.filter((member) => !all.get(member)?.stuck));
  });
  // A job that looks unsent may have been merged into an older one since this tab read that.
  if (!batch.some(({ lock, record }) => lock && record?.merges && !record.stages.length))
    return ids;
  const heads = Array.from(all.values()).filter((job) => isElsewhere(job) && job.record.merges);
  return ids.concat(idsOf(heads));
}
