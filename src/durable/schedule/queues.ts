import { escapeText } from '../format/keys.js';
import type { HeldLock, Locks } from '../tabs/locks.js';

// Gives the jobs of each queue their turn, oldest first and one at a time, across tabs.

export interface Queued {
  readonly record: { queue: string; order: number };
  /** Another tab's job has no `work`. It only holds up the younger ones. */
  readonly holder: { work?: { wake(): void } };
}

interface Queue<Job> {
  name: string;
  /** Oldest first. */
  jobs: Job[];
  /** The job that has begun. It keeps the turn even if an older one joins, as after `retryJob`. */
  running?: Job;
  /** Such an older job may be another tab's. This lock makes it wait for the one that has begun here. */
  lock?: HeldLock;
  isLocked?: boolean;
  /** The most jobs in a group, while a job that the server refuses is being sought. */
  groupLimit?: number;
}

export class Queues<Job extends Queued> {
  private byName = new Map<string, Queue<Job>>();
  private byJob = new Map<Job, Queue<Job>>();

  constructor(private locks: Locks) {}

  has(job: Job): boolean {
    return this.byJob.has(job);
  }

  /** Puts a job into the queue that its record names, unless it is there. */
  place(job: Job): void {
    const { queue: name, order } = job.record;
    const queue = this.byName.get(name) ?? { name, jobs: [] };
    if (this.byJob.get(job) !== queue) {
      this.leave(job);
      let index = queue.jobs.length;
      while (index && queue.jobs[index - 1].record.order > order) index--;
      queue.jobs.splice(index, 0, job);
      this.byName.set(name, queue);
      this.byJob.set(job, queue);
    }
    this.passTurn(queue);
  }

  leave(job: Job): void {
    const queue = this.byJob.get(job);
    if (!queue) return;
    this.byJob.delete(job);
    queue.jobs.splice(queue.jobs.indexOf(job), 1);
    if (queue.running === job) queue.running = undefined;
    if (!queue.jobs.length) this.byName.delete(queue.name);
    this.passTurn(queue);
  }

  /** If not, the job is woken when that may have changed. */
  hasTurn(job: Job): boolean {
    const queue = this.byJob.get(job);
    if (!queue || (queue.running ?? queue.jobs[0]) !== job) return false;
    if (!queue.lock) {
      const lock = (queue.lock = this.locks.lock(`queue/${escapeText(queue.name)}`));
      void lock.granted.then((isGranted) => {
        if (queue.lock !== lock || !isGranted) return;
        queue.isLocked = true;
        this.passTurn(queue);
      });
    }
    return !!queue.isLocked;
  }

  /** A job that has the turn keeps it from now on, until it leaves. */
  keepTurn(job: Job): void {
    this.byJob.get(job)!.running = job;
  }

  groupLimitOf(job: Job): number {
    return this.byJob.get(job)!.groupLimit ?? Infinity;
  }

  /** The limit ends with the queue's last job. */
  limitGroups(job: Job, limit: number): void {
    this.byJob.get(job)!.groupLimit = limit;
  }

  /** The jobs behind this one in its queue, nearest first. */
  *behind(job: Job): IterableIterator<Job> {
    const { jobs } = this.byJob.get(job)!;
    for (let index = jobs.indexOf(job) + 1; index < jobs.length; index++) yield jobs[index];
  }

  /** The lock is kept from one of this tab's jobs to the next, which saves a round trip for each. */
  private passTurn(queue: Queue<Job>): void {
    const work = (queue.running ?? queue.jobs[0])?.holder.work;
    if (work) return work.wake();
    queue.lock?.release();
    queue.lock = queue.isLocked = undefined;
  }
}
