import { ignore } from '../../core/input/values.js';
import type { IdOutcome } from '../format/encoding.js';
import { idOutcomeOf, type IdOutcomes } from '../ids/idOutcomes.js';
import type { Job } from '../model/job.js';
import type { JobTable } from '../model/jobTable.js';
import { isFull } from '../storage/keyValues.js';
import { hasLocks, type Page } from '../tabs/page.js';
import type { Saver } from './saver.js';

// The end of a creator, which is a job that creates a local id. What has become of the id has to be
// stored before the creator's record may go, since other jobs may need the id after a reload.

/** What has become of the local ids of a job and the members of its group. */
export interface EndedIds {
  /** By the job's index in the group. */
  byJob: (IdOutcome | undefined)[];
  /** Those that no younger job has overtaken. */
  current: IdOutcome[];
  isStored: boolean;
}

export class Creators {
  /** The creators whose records stand in for ids that the storage had no room for. */
  readonly kept = new Set<{ ids: EndedIds; remove(): Promise<void> }>();

  /** `fail` fails the outbox. */
  constructor(
    private idOutcomes: IdOutcomes,
    private jobs: JobTable,
    private saver: Saver,
    private page: Page,
    private fail: (error: unknown) => void,
  ) {}

  async store(head: Job): Promise<EndedIds> {
    const byJob = this.jobs.withMembers(head).map((job) => idOutcomeOf(job, head.record));
    const current = byJob.filter(
      (one): one is IdOutcome => !!one && !this.idOutcomes.isOutdated(one),
    );
    try {
      if (current.length) await this.saver.usingReserve(() => this.idOutcomes.write(current));
    } catch (error) {
      // If nothing is stored for a local id, the jobs that need it treat its creator as discarded.
      // So an aborted creator may skip this write.
      if (current[0].outcome === 'abort') return { byJob, current, isStored: true };
      if (!isFull(error)) throw error;
      return { byJob, current, isStored: false };
    }
    return { byJob, current, isStored: true };
  }

  /** Calls `remove` now, or once the ids are stored, or once no job needs them. */
  async removeOrKeep(head: Job, ids: EndedIds, remove: () => Promise<void>): Promise<void> {
    const { jobs, page } = this;
    if (ids.isStored || !this.areNeeded(ids)) await remove();
    else {
      for (const job of jobs.withMembers(head))
        jobs.handOver(job, { name: 'keptForId', lock: job.holder.lock });
      this.kept.add({ ids, remove });
      // The last job that needs the id may be another tab's.
      jobs
        .until(() => page.state !== 'active' || !this.areNeeded(ids))
        .then(() => (page.state === 'active' ? this.removeKept() : undefined))
        .catch(this.fail);
    }
    this.idOutcomes.trim();
  }

  async removeKept(): Promise<void> {
    for (const one of Array.from(this.kept)) {
      const isStored = await this.idOutcomes.write(one.ids.current).then(() => true, ignore);
      if (!hasLocks(this.page) || (!isStored && this.areNeeded(one.ids))) continue;
      if (this.kept.delete(one)) await one.remove();
    }
  }

  private areNeeded({ current }: EndedIds): boolean {
    return current.some(({ job }) => this.jobs.dependents.has(job));
  }
}
