import { ignore } from '../../core/input/values.js';
import type { JobRecord } from '../format/record.js';
import { Tries } from '../schedule/tries.js';
import type { ActiveJob, JobContext } from './context.js';

// Stores a job's record when it has changed, and knows which writes a job can do without.

interface Waiter {
  resolve(isStored: boolean): void;
  reject(error: unknown): void;
}

export class Saver {
  /** The write that is under way. It never rejects. */
  saving: Promise<unknown> | undefined = undefined;
  /** Those who have steered the job, and wait until that is stored. */
  private waiters: Waiter[] = [];

  constructor(
    private job: ActiveJob,
    private context: JobContext,
  ) {}

  get hasWaiters(): boolean {
    return this.waiters.length > 0;
  }

  get isDue(): boolean {
    return this.job.entry.stored !== this.job.entry.record || this.hasWaiters;
  }

  whenSaved(): Promise<boolean> {
    return new Promise((resolve, reject) => this.waiters.push({ resolve, reject }));
  }

  /** This store is through with the job, and will store nothing more. */
  giveUp(): void {
    for (const { resolve } of this.waiters.splice(0)) resolve(false);
  }

  async save(): Promise<void> {
    const { entry } = this.job;
    const served = this.waiters.length;
    const writing = entry.record === entry.stored || this.write(entry.record, entry.stored!);
    this.saving = Promise.resolve(writing).catch(ignore);
    try {
      const isStored = await writing;
      for (const { resolve } of this.waiters.splice(0, served)) resolve(isStored);
    } finally {
      this.saving = undefined;
    }
  }

  private async write(record: JobRecord, before: JobRecord): Promise<boolean> {
    const { job, context } = this;
    const { entry } = job;
    const hasNewGroup = !!record.group && record.group.jobs !== before.group?.jobs;
    const hasNewArg = record.arg !== before.arg;
    try {
      return await context.write(entry, record, hasNewGroup || hasNewArg);
    } catch (error) {
      if (job.isDiscarded) {
        // With no room for the outcome, the removal is what fixes it.
        await context.erase(entry);
        entry.stored = entry.record;
        return true;
      }
      if (hasNewGroup) return this.write(this.takeBackGroup(before), before);
      if (!hasNewArg) throw error;
      this.takeBackNewArg(before, error);
      return false;
    }
  }

  /** With no room for the joint argument, the job goes alone. If nothing was sent, it has its usual key. */
  private takeBackGroup(before: JobRecord): JobRecord {
    const { entry } = this.job;
    const { group, ...record } = entry.record;
    const stages = before.group ? record.stages : record.stages.map(({ round, ...stage }) => stage);
    this.context.inventory.update(entry, { ...record, stages });
    return entry.record;
  }

  private takeBackNewArg(before: JobRecord, error: unknown): void {
    const { job, context } = this;
    job.tries = new Tries(false);
    context.inventory.update(job.entry, before);
    for (const { reject } of this.waiters.splice(0)) reject(error);
  }
}
