import { ignore } from '../../core/input/values.js';
import type { JobRecord } from '../format/record.js';
import type { JobHost } from '../model/contracts.js';
import type { Entry } from '../model/inventory.js';
import type { HeldLock } from '../tabs/locks.js';
import type { ActiveJobs } from './activeJobs.js';
import { idsOf, type OpeningContext } from './context.js';
import type { Ending } from './ending.js';
import { useStoredFiles } from './writes.js';

// Makes the first write of new jobs. Those that come in one go share the checks before it.

export interface NewJob {
  id: string;
  record: JobRecord;
  host: JobHost;
  /** Is called just before the write. What it throws refuses the job. */
  check(): void;
  onStored(): void;
}

interface Waiting extends NewJob {
  entry: Entry;
  lock: HeldLock;
  resolve(written: Promise<Refusal | void>): void;
}

/** Why a job was not stored. With `mayBeStored`, its write may have taken effect all the same. */
interface Refusal {
  error: unknown;
  mayBeStored?: boolean;
}

/** Until it is written, a job has an `order` above that of every stored one. */
let lastProvisionalOrder = 2 ** 52;

export class Intake {
  private waiting = new Set<Waiting>();
  private isScheduled = false;
  private writing = new Set<Entry>();
  private provisionalOrders = new WeakMap<Entry, number>();

  /** `prepare` waits for the stored jobs, sees to the spare room, and learns of other tabs' jobs. */
  constructor(
    private context: OpeningContext,
    private jobs: ActiveJobs,
    private ending: Ending,
    private prepare: () => Promise<void>,
  ) {}

  add(job: NewJob): Entry {
    const { context, jobs } = this;
    const order = ++lastProvisionalOrder;
    const entry = context.inventory.add(job.id, { ...job.record, order });
    const lock = context.locks.lock(`job/${job.id}`);
    const active = jobs.add(entry, lock, job.host);
    this.provisionalOrders.set(entry, order);
    context.needs.refresh(entry);
    active.passArgOn();

    const written = new Promise<Refusal | void>((resolve) =>
      this.waiting.add({ ...job, entry, lock, resolve }),
    );
    jobs.run(
      active,
      written.then((refusal) => (refusal ? this.refuse(entry, refusal) : job.onStored())),
    );
    if (!this.isScheduled) void context.locks.exclusively(() => this.storeBatch());
    this.isScheduled = true;
    if (context.isHidden) void Promise.resolve().then(() => this.hurry());
    return entry;
  }

  /** The jobs that have not been written yet. */
  get unwritten(): Entry[] {
    return Array.from(this.waiting, ({ entry }) => entry);
  }

  /** Gives the test for the jobs that this store makes from now on. */
  laterThanNow(): (entry: Entry) => boolean {
    const now = lastProvisionalOrder;
    return (entry) => (this.provisionalOrders.get(entry) ?? 0) > now;
  }

  /** Writes at once, since a page that is being left has no time for the checks. */
  hurry(): void {
    const { inventory, storage, locks, spare } = this.context;
    // IndexedDB may drop the writes that are under way.
    this.writing.forEach(({ id, record }) => storage.records.writeAtOnce(id, record));
    this.writing.clear();
    if (!this.waiting.size) return;
    // Other tabs may have stored jobs that this one has not read. The time is above any counted order.
    inventory.noteOrder(Date.now() * 1000);
    void this.writeAll(Array.from(this.waiting));
    // A tab that misses its own mark in the spare room lists the jobs before it stores the next.
    if (locks.areShared) spare.forgetWriter().catch(ignore);
  }

  private async storeBatch(): Promise<void> {
    const batch = Array.from(this.waiting);
    this.isScheduled = false;
    if (!batch.length) return;
    let refusal: Refusal | undefined;
    try {
      await Promise.all([this.prepare(), ...batch.map(({ lock }) => lock.granted)]);
    } catch (error) {
      refusal = { error };
    }
    await this.writeAll(batch, refusal);
  }

  /** No job of a batch goes on before all are written, or the first could not be merged with the rest. */
  private async writeAll(batch: Waiting[], refusal?: Refusal): Promise<void> {
    const due = batch.filter((job) => this.waiting.has(job));
    const entries = due.map(({ entry }) => entry);
    // Other tabs read once these writes have released the lock around them, or this tab has crashed.
    this.context.tell(idsOf(entries));
    const all = Promise.all(due.map((job) => refusal ?? this.write(job)));
    const listed = all.then(() => this.context.list(entries.filter(({ stored }) => stored)));
    due.forEach((job, index) => {
      this.waiting.delete(job);
      job.resolve(all.then((results) => results[index]));
    });
    await listed;
  }

  private async write(job: Waiting): Promise<Refusal | void> {
    const { context } = this;
    const { entry } = job;
    const { records } = context.storage;
    try {
      this.place(job);
    } catch (error) {
      return { error };
    }

    const { id, record } = entry;
    try {
      if (!(context.isHidden && records.writeAtOnce(id, record))) {
        this.writing.add(entry);
        await records
          .write(id, record, { hasNewArg: true })
          .finally(() => this.writing.delete(entry));
      }
    } catch (error) {
      const mayBeStored = await records.refuse(id).then(ignore, () => true);
      return { error, mayBeStored: !!mayBeStored };
    }
    entry.stored = record;
    await useStoredFiles(entry, context).catch(context.host.fail);
    this.jobs.get(entry)?.passArgOn();
  }

  /** Gives a job its final `order`, its needs and its place in its queue. */
  private place(job: Waiting): void {
    const { inventory, needs, settings } = this.context;
    const { entry } = job;
    const others = inventory.entries.size - this.waiting.size;
    if (others >= settings.limit) {
      throw new RangeError(
        `redux-orchestra: the outbox is full, with ${settings.limit} jobs. Raise options.limit, or discard some.`,
      );
    }
    job.check();
    this.waiting.delete(job);
    inventory.noteOrder(inventory.lastOrder + 1);
    inventory.update(entry, { ...entry.record, order: inventory.lastOrder });
    needs.refresh(entry);
    inventory.queues.place(entry);
  }

  private refuse(entry: Entry, { error, mayBeStored }: Refusal): void {
    this.ending.refuse(entry, error);
    if (mayBeStored) throw error;
  }
}
