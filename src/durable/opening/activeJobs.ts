import { DEV } from '../../core/input/mode.js';
import { copyOf } from '../format/copyData.js';
import type { JobRecord } from '../format/record.js';
import { OutboxJob } from '../jobs/job.js';
import type { JobHost, StuckReason } from '../model/contracts.js';
import type { Entry } from '../model/inventory.js';
import { argOf, fits, withoutCancelledHold } from '../model/rules.js';
import type { HeldLock } from '../tabs/locks.js';
import { idsOf, type OpeningContext } from './context.js';
import type { FrozenJobs } from './frozenJobs.js';
import { wakeRelatives } from './relatives.js';

// The jobs that this store works on, from when it has a job's lock until it lets go of that.

interface Active {
  job: OutboxJob;
  lock: HeldLock;
  /** Resolves when this store is through with the job. */
  done?: Promise<void>;
}

export class ActiveJobs {
  /** The page is frozen, so the jobs are kept for its next opening, and not suspended. */
  isFrozen = false;
  private all = new Map<Entry, Active>();

  constructor(
    private context: OpeningContext,
    private frozen: FrozenJobs,
  ) {}

  get(entry: Entry): OutboxJob | undefined {
    return this.all.get(entry)?.job;
  }

  forEach(visit: (job: OutboxJob) => void): void {
    this.all.forEach(({ job }) => visit(job));
  }

  whenDone(entry: Entry): Promise<void> | undefined {
    return this.all.get(entry)?.done;
  }

  /** Like `whenDone`, but it only waits for a job whose outcome is fixed, or that a new argument has replaced. */
  whenEnded(entry: Entry): Promise<void> | undefined {
    const leader = this.context.inventory.leaderOf(entry);
    const isEnding = (leader ?? entry).record.outcome || leader?.record.dropped;
    return isEnding ? this.whenDone(entry) : undefined;
  }

  /** A page that was left may make more jobs meanwhile. */
  async whenAllDone(): Promise<void> {
    const running = (): Promise<void>[] =>
      Array.from(this.all.values()).flatMap(({ done }) => done ?? []);
    while (running().length) await Promise.all(running());
  }

  add(entry: Entry, lock: HeldLock, host: JobHost): OutboxJob {
    const job = new OutboxJob(entry, host, this.context);
    this.all.set(entry, { job, lock });
    entry.work = job;
    return job;
  }

  /** Makes a stored job this store's. It does nothing until `resume`. */
  adopt(entry: Entry, lock: HeldLock): void {
    const { host, inventory } = this.context;
    // Release 0.3 can cancel a held job, but knows nothing of the hold.
    inventory.update(entry, withoutCancelledHold(entry.record));
    const kept = this.frozen.take(entry);
    const job = this.add(entry, lock, kept?.host ?? host.hostFor(entry.id, entry.record));
    kept?.host.setArg(copyOf(argOf(entry.record)));
    if (kept?.tries) job.tries = Object.assign(kept.tries, { onDue: job.wake });
  }

  /** A job that is stuck gets its start action at the first opening only, and not if its flow does not fit. */
  resume(entries: Entry[], isFirstOpening: boolean, beforeActions: () => void): void {
    const { context } = this;
    const jobs = entries.map((entry) => this.get(entry)!);
    for (const job of jobs) job.entry.stuck = job.whyStuck();
    // What was asked of a job during the opening comes before its first request.
    for (const job of jobs) this.run(job, context.opened);
    context.tell(idsOf(entries.filter(({ stuck }) => !stuck)));
    beforeActions();
    for (const job of jobs) {
      const { record, stuck } = job.entry;
      const isDue = isFirstOpening ? fits(record, job.flow) : job.flow && !stuck;
      if (isDue && !context.isClosed) job.start();
    }
  }

  /** Runs a job once `ready` has resolved, unless that has ended it. */
  run(job: OutboxJob, ready: Promise<unknown>): void {
    this.all.get(job.entry)!.done = this.live(job, ready);
  }

  /** A stuck job stays stored, and is nobody's. So each tab finds it stuck, and can steer it. */
  setAside(entry: Entry, reason: StuckReason): void {
    const { context } = this;
    const job = this.get(entry)!;
    entry.stuck = reason;
    context.list(context.inventory.withMembers(entry));
    const held = reason === 'held' && (context.inventory.leaderOf(entry) ?? entry).record.held;
    const isExpected = reason === 'blocked' || (held && held.isAsked);
    if (!isExpected && !context.reported.has(entry.id)) this.reportStuck(entry, reason);
    this.suspend(job, held || undefined);
    this.letGo(entry).release();
    wakeRelatives(entry, context);
  }

  /** This store is through with the job. The caller releases the lock. */
  letGo(entry: Entry, isKept = false): HeldLock {
    const { inventory, slots } = this.context;
    const { job, lock } = this.all.get(entry)!;
    this.all.delete(entry);
    entry.work = undefined;
    job.saver.giveUp();
    job.wake();
    slots.free(job);
    inventory.queues.leave(entry);
    if (!isKept) {
      job.tries.endWait();
      job.host.release();
    }
    inventory.notify(entry);
    return lock;
  }

  private async live(job: OutboxJob, ready: Promise<unknown>): Promise<void> {
    const { entry } = job;
    const { inventory, host } = this.context;
    try {
      await ready;
      if (entry.work === job) await job.run();
    } catch (error) {
      host.fail(error);
    }
    // If the job is still here, the opening is closing. But the leader of its group may yet end it.
    const leader = entry.work === job && inventory.leaderOf(entry);
    if (leader) await this.whenDone(leader);
    if (entry.work !== job) return;

    const isKept = this.isFrozen && !entry.end && !!entry.stored;
    if (isKept) this.frozen.keep(job);
    else this.suspend(job);
    job.saver.giveUp();
    // No other job of the queue, and no other tab, may send while this request is still ending.
    if (job.attempt) await job.attempt.answer;
    this.letGo(entry, isKept).release();
  }

  private suspend(job: OutboxJob, held?: JobRecord['held']): void {
    const failure = held && { isHeld: true, payload: copyOf(held.error), original: job.original };
    job.passArgOn();
    job.host.end({ kind: 'suspend', ...failure });
  }

  private reportStuck(entry: Entry, reason: StuckReason): void {
    const { id, record } = entry;
    const { stuck, held } = (this.context.inventory.leaderOf(entry) ?? entry).record;
    const where = stuck?.key ? ` What is stored under "${stuck.key}" cannot be read.` : '';
    const error = new Error(
      `redux-orchestra: the job ${id} of "${record.flow}" is stuck: ${reason}.${where}${DEV ? ' It is kept. See selectJobs, retryJob and discardJob.' : ''}`,
    );
    const fields = { jobId: id, reason, cause: copyOf((stuck ?? held)?.error) };
    this.context.reported.add(id);
    this.context.host.report(Object.assign(error, fields, stuck?.key && { key: stuck.key }));
  }
}
