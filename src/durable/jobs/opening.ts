import { ignore } from '../../core/input/values.js';
import type { JobRecord } from '../format/record.js';
import { Records } from '../storage/records.js';
import { Queues } from '../tabs/queues.js';
import { type HeldLock, Tabs } from '../tabs/tabs.js';
import type { JobHost, OutboxHost, Settings, Steering } from './contracts.js';
import { Intake, type IntakeContext, type Refusal } from './intake.js';
import { Inventory } from './inventory.js';
import { type JobContext, OutboxJob } from './job.js';
import { fits } from './rules.js';
import { StuckJobs } from './stuckJobs.js';

// An opening lasts from the outbox's start, or a page's return, until it closes or the page is left.
// It finds the stored jobs, takes new ones, and gives each its lock and its place in a queue.

interface Owned {
  job: OutboxJob;
  lock: HeldLock;
  leaveQueue(): void;
  /** Resolves when this store is through with the job. */
  ended?: Promise<void>;
}

export class Opening implements JobContext, IntakeContext {
  readonly tabs: Tabs;
  readonly inventory: Inventory;
  /** Resolves once the stored jobs have been resumed. It never rejects. */
  readonly opened: Promise<void>;
  isClosed = false;
  isHidden = false;
  private isRead = false;
  private failure: Refusal | undefined = undefined;
  private owned = new Map<string, Owned>();
  /** The jobs that other tabs may have changed. */
  private toRead = new Set<string>();
  private queues: Queues;
  private stuck: StuckJobs;
  private intake = new Intake(this);

  /** `previous` is the closing of the opening before it. */
  constructor(
    readonly settings: Settings,
    readonly records: Records,
    readonly host: OutboxHost,
    previous: unknown,
  ) {
    const readLater = (id: string): void => this.readLater(id);
    this.tabs = new Tabs(records.prefix, readLater, host.fail, previous);
    this.queues = new Queues(this.tabs);
    this.inventory = new Inventory(records, this.tabs, this.queues, readLater);
    this.stuck = new StuckJobs(host);
    this.opened = this.tabs.exclusively(async () => {
      const found = await this.take(() => records.ids());
      this.isRead = !this.failure;
      this.resume(found, true);
    });
  }

  /** Takes a new job. `check` may still refuse it, by throwing just before it is written. */
  add(id: string, record: JobRecord, host: JobHost, check: () => void): void {
    const job = new OutboxJob(id, record, host, this);
    const owned: Owned = { job, lock: this.tabs.lock(`job/${id}`), leaveQueue: ignore };
    const beforeWrite = (): void => {
      check();
      owned.leaveQueue = this.queues.join(job.record, job.takeTurn);
    };
    this.owned.set(id, owned);
    owned.ended = this.live(owned, this.intake.store({ job, lock: owned.lock, beforeWrite }));
    if (this.isHidden) void Promise.resolve().then(() => this.hurry());
  }

  async steer(id: string, steering: Steering): Promise<boolean> {
    await this.opened;
    // Another tab may have changed a stuck job, so it is locked and read again.
    const retaken = this.stuck.has(id)
      ? await this.tabs.exclusively(() => this.take(() => [id]))
      : [];
    const owned = this.owned.get(id);
    const answer = owned && !this.isClosed && owned.job.steer(steering);
    this.resume(retaken);
    if (retaken.length) this.tabs.tell([id]);
    if (!(await answer)) return false;
    if (steering !== 'discard') return true;
    await owned!.ended;
    return !!owned!.job.flow || !this.inventory.ids.has(id);
  }

  endWaits(): void {
    this.owned.forEach(({ job }) => job.endWait());
  }

  /** Sends nothing more, and suspends every job. Resolves once the locks are released. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.endWaits();
    await this.opened;
    // A page that was left may have made more jobs meanwhile.
    do await Promise.all(Array.from(this.owned.values(), ({ ended }) => ended));
    while (Array.from(this.owned.values()).some(({ ended }) => ended));
    this.stuck.clear();
    await this.tabs.close();
  }

  /** A page that is left is frozen within this task, with the locks that it still has. */
  hide(): void {
    this.isHidden = true;
    void this.close();
    void this.tabs.close();
    this.owned.forEach(({ job }) => job.attempt?.abort());
    this.hurry();
  }

  async prepare(): Promise<void> {
    const hasChanged = !this.failure && (await this.records.claimSpare());
    if (hasChanged && this.tabs.mayBeSeveral)
      this.resume(await this.take(() => this.inventory.unknownIds()));
    if (this.failure) throw this.failure.error;
  }

  async update(id: string, record: JobRecord): Promise<boolean> {
    const write = async (): Promise<boolean> => {
      if (this.isHidden) return false;
      await this.records.write(id, record);
      return true;
    };
    // The storage may be full. No new job may take the room between these two.
    return write().catch(() => this.tabs.exclusively(() => this.records.freeSpare().then(write)));
  }

  async remove(id: string): Promise<void> {
    await this.records.remove(id);
    this.inventory.ids.delete(id);
  }

  private hurry(): void {
    if (this.isRead) this.intake.hurry();
  }

  private readLater(id: string): void {
    const readAll = async (): Promise<void> => {
      const ids = Array.from(this.toRead);
      this.toRead.clear();
      if (!this.isClosed) this.resume(await this.take(() => ids));
    };
    if (!this.toRead.size) void this.tabs.exclusively(readAll);
    this.toRead.add(id);
  }

  /** Reads jobs, and makes those that no other tab has its own. If the storage fails, so does the outbox. */
  private async take(listIds: () => string[] | Promise<string[]>): Promise<Owned[]> {
    const taken: Owned[] = [];
    try {
      const ids = (await listIds()).filter((id) => !this.owned.has(id));
      await this.inventory.read(ids, ({ id, record, lock }) => {
        if (this.isClosed) return;
        const job = new OutboxJob(id, record, this.host.hostFor(id, record), this);
        const owned = { job, lock, leaveQueue: this.queues.join(record, job.takeTurn) };
        job.stored = record;
        this.owned.set(id, owned);
        taken.push(owned);
      });
      for (const id of ids) this.stuck.delete(id, this.owned.has(id));
    } catch (error) {
      this.failure = { error };
      this.host.fail(error);
    }
    return taken;
  }

  /** A job that is stuck gets its start action at the opening only, and not if its flow does not fit. */
  private resume(taken: Owned[], isOpening?: boolean): void {
    for (const owned of taken) {
      const { job } = owned;
      owned.ended = this.live(owned);
      if (!this.isClosed && (isOpening ? fits(job.record, job.flow) : !job.stuckReason))
        job.host.start();
    }
  }

  private async live(owned: Owned, firstWrite?: Promise<Refusal | void>): Promise<void> {
    const { job } = owned;
    const { host } = this;
    let reason;
    try {
      // What was asked of a job during the opening comes before its first request.
      const refusal = await (firstWrite ?? this.opened);
      if (refusal) job.host.end('error', host.toPlain(refusal.error), refusal.error);
      else reason = await job.run();
    } catch (error) {
      host.fail(error);
    }
    if (reason) this.stuck.add(job, reason);
    else host.list(job.id, job.record.order);
    job.leave();
    // No other job of the queue, and no other tab, may send while this request is still ending.
    if (job.attempt) await job.attempt.answer;
    owned.leaveQueue();
    owned.lock.release();
    this.owned.delete(job.id);
    job.host.release();
  }
}
