import { DEV } from '../../core/input/mode.js';
import { IdSet } from '../format/idSet.js';
import { flowKeyOf } from '../format/keys.js';
import type { JobRecord } from '../format/record.js';
import type { Queues } from '../schedule/queues.js';
import type { Slots } from '../schedule/slots.js';
import type { Settings } from './contracts.js';
import type { Holder, HolderName, Job, Work } from './job.js';

// All of an owner's jobs that this tab knows of: who has each, and how they are related.

/** The holders that a job may go to from each holder. */
export const HANDOVERS: Record<HolderName, HolderName[]> = {
  nobody: ['new', 'thisTab', 'otherTab', 'vanished', 'removed'],
  new: ['thisTab', 'removed'],
  thisTab: ['nobody', 'otherTab', 'frozenTab', 'keptForId', 'removed'],
  otherTab: ['thisTab', 'otherTab', 'vanished', 'removed'],
  vanished: ['thisTab', 'otherTab', 'removed'],
  keptForId: ['removed'],
  frozenTab: [],
  removed: [],
};

/** The ids of the jobs that end when this one says so. */
export const memberIdsOf = ({ group, dropped }: JobRecord): string[] =>
  group?.jobs ?? dropped ?? [];

/** The jobs under each key. */
class JobIndex {
  private sets = new Map<string, Set<Job>>();

  has(key: string): boolean {
    return this.sets.has(key);
  }

  get(key: string): Job[] {
    return Array.from(this.sets.get(key) ?? []);
  }

  all(): Job[] {
    return Array.from(this.sets.values()).flatMap((jobs) => Array.from(jobs));
  }

  set(key: string, job: Job, isIn: boolean): void {
    const jobs = this.sets.get(key) ?? new Set();
    if (isIn) jobs.add(job);
    else jobs.delete(job);
    if (jobs.size) this.sets.set(key, jobs);
    else this.sets.delete(key);
  }
}

export class JobTable {
  readonly all = new Map<string, Job>();
  /** Those whose holder is `new`. */
  readonly unwritten = new Set<Job>();
  /** By local id, the jobs that create it and have not ended. */
  readonly creators = new JobIndex();
  /** The keys of `creators`. */
  readonly createdIds = new IdSet();
  /** By a job's id, the jobs that need the id which it creates, and have not ended. */
  readonly dependents = new JobIndex();
  /** By a member's id, the head of its group. Of merged jobs, the oldest is the head. */
  readonly heads = new Map<string, Job>();
  /** The highest `order` of all stored jobs, and of those whose local ids are kept. */
  lastOrder = 0;
  private listeners = new Set<(job?: Job) => void>();

  constructor(
    private queues: Queues<Job>,
    private slots: Slots,
    private flows: Settings['flows'],
  ) {}

  add(id: string, record: JobRecord): Job {
    const job: Job = {
      id,
      record,
      stored: undefined,
      flow: this.flows.get(flowKeyOf(record.flow, record.version)),
      holder: { name: 'nobody' },
      stuck: undefined,
      end: undefined,
    };
    this.all.set(id, job);
    this.indexIds(job, true);
    this.indexMembers(job, true);
    return job;
  }

  /** The one place where a job changes hands. */
  handOver(job: Job, next: Holder): void {
    const last = job.holder;
    if (DEV && !HANDOVERS[last.name].includes(next.name))
      throw new Error(`redux-orchestra: a job cannot go from ${last.name} to ${next.name}.`);
    job.holder = next;
    if (next.name === 'new') this.unwritten.add(job);
    else this.unwritten.delete(job);
    if (next.name === 'removed') this.delete(job);
    if (last.work && !next.work) this.stop(last.work, next.name === 'frozenTab');
    if (last.lock !== next.lock) last.lock?.release();
    last.clearTimer?.();
    if (!next.work) this.notify(job);
  }

  update(job: Job, record: JobRecord): void {
    const old = job.record;
    const hasOtherIds = old.creates !== record.creates || old.needs !== record.needs;
    const hasOtherMembers = old.group !== record.group || old.dropped !== record.dropped;
    if (hasOtherIds) this.indexIds(job, false);
    if (hasOtherMembers) this.indexMembers(job, false);
    job.record = record;
    if (hasOtherIds && !job.end) this.indexIds(job, true);
    if (hasOtherMembers) this.indexMembers(job, true);
    // A record that could not be read has no flow, and the next reading may succeed.
    if (old.flow !== record.flow) job.flow = this.flows.get(flowKeyOf(record.flow, record.version));
    if (old.queue !== record.queue && this.queues.has(job)) this.queues.place(job);
  }

  /** Like `update`, for a change that every tab works out for itself, so that it needs no write. */
  amend(job: Job, record: JobRecord): void {
    if (job.stored === job.record) job.stored = record;
    this.update(job, record);
  }

  noteEnd(job: Job, end: NonNullable<Job['end']>): void {
    job.end ??= end;
    job.stuck = undefined;
    this.indexIds(job, false);
  }

  noteOrder(order: number): void {
    this.lastOrder = Math.max(this.lastOrder, order);
  }

  /** The jobs that this tab works on. */
  works(): Work[] {
    return Array.from(this.all.values()).flatMap(({ holder }) => holder.work ?? []);
  }

  /** The head of the job's group, or else the job itself. */
  headOf(job: Job): Job {
    return this.heads.get(job.id) ?? job;
  }

  /** Those that are still stored. */
  membersOf({ record }: Job): Job[] {
    return memberIdsOf(record).flatMap((id) => this.all.get(id) ?? []);
  }

  /** A job, followed by the jobs that are merged into it. */
  withMembers(job: Job): Job[] {
    return [job, ...this.membersOf(job)];
  }

  /** Tells the listeners that a job has ended or has changed hands, or of no job in particular. */
  notify(job?: Job): void {
    this.listeners.forEach((listener) => listener(job));
  }

  /** Resolves once `isOver`, which is asked now and at each `notify`, says yes. */
  until(isOver: (job?: Job) => boolean): Promise<void> {
    return new Promise((resolve) => {
      const listener = (job?: Job): void => {
        if (!isOver(job)) return;
        this.listeners.delete(listener);
        resolve();
      };
      this.listeners.add(listener);
      listener();
    });
  }

  private stop(work: Work, mayGoOnLater: boolean): void {
    for (const { resolve } of work.commands.splice(0)) resolve(false);
    work.wake();
    this.slots.free(work);
    this.queues.leave(work.job);
    if (mayGoOnLater) return;
    work.tries.endWait();
    work.host.release();
  }

  private delete(job: Job): void {
    this.noteEnd(job, 'unknown');
    this.indexMembers(job, false);
    this.queues.leave(job);
    this.all.delete(job.id);
    // A head that was taken over may be waiting for this member's lock.
    this.heads.get(job.id)?.holder.work?.wake();
  }

  private indexIds(job: Job, isIn: boolean): void {
    const { creates, needs } = job.record;
    if (creates) {
      this.creators.set(creates, job, isIn);
      if (this.creators.has(creates)) this.createdIds.add(creates);
      else this.createdIds.delete(creates);
    }
    if (needs) for (const creator of Object.values(needs)) this.dependents.set(creator, job, isIn);
  }

  private indexMembers(head: Job, isIn: boolean): void {
    for (const id of memberIdsOf(head.record)) {
      if (isIn) this.heads.set(id, head);
      else if (this.heads.get(id) === head) this.heads.delete(id);
      if (!isIn) this.all.get(id)?.holder.work?.wake();
    }
  }
}
