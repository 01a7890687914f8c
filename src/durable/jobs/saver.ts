import { ignore } from '../../core/input/values.js';
import { filesIn } from '../format/copyData.js';
import { isUnreadable, type JobRecord } from '../format/record.js';
import type { Job, Work } from '../model/job.js';
import type { JobTable } from '../model/jobTable.js';
import { Tries } from '../schedule/tries.js';
import { isFull } from '../storage/keyValues.js';
import type { Records } from '../storage/records.js';
import type { Reserve } from '../storage/reserve.js';
import type { Locks } from '../tabs/locks.js';
import { hasLocks, type Page } from '../tabs/page.js';

// Every write and removal of a job's record. A full storage has to take the progress of the jobs that
// it has, or it could never drain. So this knows where to find room, and what a job can do without.

export class Saver {
  /** The new jobs whose first write is under way. */
  private firstWrites = new Set<Job>();

  /** `fail` fails the outbox. */
  constructor(
    private records: Records,
    private reserve: Reserve,
    private jobs: JobTable,
    private locks: Locks,
    private page: Page,
    private fail: (error: unknown) => void,
  ) {}

  async saveNew(job: Job): Promise<void> {
    const { id, record } = job;
    if (hasLocks(this.page) || !this.records.writeAtOnce(id, record)) {
      this.firstWrites.add(job);
      try {
        await this.records.write(id, record, { hasNewArg: true });
      } finally {
        this.firstWrites.delete(job);
      }
    }
    job.stored = record;
    await this.useStoredFiles(job).catch(this.fail);
  }

  /** IndexedDB may drop the writes that are under way when the page is left. */
  beforeUnload(): void {
    this.firstWrites.forEach(({ id, record }) => this.records.writeAtOnce(id, record));
    this.firstWrites.clear();
  }

  /** Stores the record if it has changed, and tells the commands that wait for that. */
  async save(work: Work): Promise<void> {
    const { job, commands } = work;
    const served = commands.length;
    const writing = job.record === job.stored || this.writeOrDoWithout(work, job.stored!);
    work.saving = Promise.resolve(writing).catch(ignore);
    try {
      const isStored = await writing;
      for (const { resolve } of commands.splice(0, served)) resolve(isStored);
    } finally {
      work.saving = undefined;
    }
  }

  /** Without the record of its group's head, a member would look unsent. So the head goes last. */
  async erase(head: Job, beforeLast: () => void = ignore): Promise<void> {
    const members = this.jobs.membersOf(head);
    if (members.length) await this.eraseEach(members).then(() => this.locks.checkLease());
    // A tab that has taken the group over may have read the members already.
    if (members.length && !hasLocks(this.page)) return;
    beforeLast();
    await this.records.remove(head.id);
  }

  eraseEach(jobs: Job[]): Promise<unknown> {
    return Promise.all(jobs.map(({ id }) => this.records.remove(id)));
  }

  /** If a write fails, this frees the reserve, and writes again before a new job can take the room. */
  usingReserve<T>(write: () => Promise<T>): Promise<T> {
    return write().catch(() => this.locks.exclusively(() => this.reserve.free().then(write)));
  }

  private async writeOrDoWithout(work: Work, before: JobRecord): Promise<boolean> {
    const { job } = work;
    const { record } = job;
    const hasNewGroup = !!record.group && record.group.jobs !== before.group?.jobs;
    const hasNewArg = record.arg !== before.arg;
    try {
      return await this.write(job, record, hasNewGroup || hasNewArg);
    } catch (error) {
      if (work.isDiscarded) {
        // With no room for the outcome, the removal is what fixes it.
        await this.erase(job);
        job.stored = job.record;
        return true;
      }
      if (hasNewGroup) {
        // With no room for the joint argument, the job goes alone. If nothing was sent, it has its usual key.
        const { group, stages, ...alone } = job.record;
        const kept = before.group ? stages : stages.map(({ round, ...stage }) => stage);
        this.jobs.update(job, { ...alone, stages: kept });
        return this.writeOrDoWithout(work, before);
      }
      if (!hasNewArg) throw error;
      // With no room for its new argument, the job stays as it was, and `retryJob` fails.
      work.tries = new Tries(false);
      this.jobs.update(job, before);
      for (const { reject } of work.commands.splice(0)) reject(error);
      return false;
    }
  }

  /** Gives `false` if nothing was written, since the job may be another tab's by now. */
  private async write(job: Job, record: JobRecord, hasNewArg: boolean): Promise<boolean> {
    const { records } = this;
    const mayWrite = (): boolean => hasLocks(this.page);
    const write = async (): Promise<boolean> => {
      // A needless `await` would keep this write out of the transaction of the last job's removal.
      const checking = this.locks.checkLease();
      if (checking) await checking;
      if (!mayWrite()) return false;
      await records.write(job.id, record, { mayWrite, hasNewArg });
      return true;
    };
    const isWritten = await this.usingReserve(write).catch(async (error) => {
      if (!mayWrite()) return false;
      // A killed browser may lose a note. A request is then repeated, which must not change its body.
      if (!hasNewArg && isFull(error) && (await records.writeProgressNote(job.id, record)))
        return true;
      throw error;
    });
    job.stored = record;
    if (isWritten && hasNewArg) await this.useStoredFiles(job);
    return isWritten;
  }

  /** Lets a job go on with the stored copies of its files, since the user may delete the picked ones. */
  private async useStoredFiles(job: Job): Promise<void> {
    const written = job.stored!;
    if (this.page.state !== 'active' || !filesIn([written.arg, written.group]).length) return;
    const [read] = await this.records.read([job.id]);
    if (!read || isUnreadable(read)) return;
    const withCopies = ({ arg, group, ...record }: JobRecord): JobRecord => ({
      ...record,
      arg: arg === written.arg ? read.arg : arg,
      group: group === written.group ? read.group : group,
    });
    if (job.stored !== job.record) job.stored = withCopies(job.stored!);
    this.jobs.amend(job, withCopies(job.record));
  }
}
