import { ignore } from '../../core/input/values.js';
import { Records } from '../storage/records.js';
import { type HeldLock, Tabs } from '../tabs/tabs.js';
import type { Settings } from './contracts.js';
import { Inventory } from './inventory.js';
import { OutboxJob } from './job.js';

// Makes the first write of new jobs. Those that come in one go share the checks before it.

/** What the intake needs of its opening. */
export interface IntakeContext {
  readonly settings: Settings;
  readonly records: Records;
  readonly tabs: Tabs;
  readonly inventory: Inventory;
  /** The page has been left. */
  readonly isHidden: boolean;
  /** Waits for the stored jobs, sees to the spare room, and learns of other tabs' jobs. */
  prepare(): Promise<void>;
}

export interface NewJob {
  job: OutboxJob;
  lock: HeldLock;
  /** Is called just before the write, once the job has its `order`. What it throws refuses the job. */
  beforeWrite(): void;
}

/** Why a job was not stored. */
export interface Refusal {
  error: unknown;
}

export class Intake {
  private waiting = new Map<NewJob, (result: Refusal | Promise<Refusal | void>) => void>();
  private isScheduled = false;
  private writing = new Set<OutboxJob>();

  constructor(private context: IntakeContext) {}

  /** It rejects if the job was refused, and yet its record may be in the storage. */
  store(entry: NewJob): Promise<Refusal | void> {
    if (!this.isScheduled) void this.context.tabs.exclusively(() => this.storeBatch());
    this.isScheduled = true;
    return new Promise((resolve) => this.waiting.set(entry, resolve));
  }

  /** Writes at once, since a page that is being left has no time for the checks. */
  hurry(): void {
    const { records, settings } = this.context;
    // IndexedDB may drop the writes that are under way. Only the default storage has another way.
    if (settings.hasDefaultStorage) {
      this.writing.forEach(({ id, record }) => records.write(id, record, true).catch(ignore));
    }
    this.writing.clear();
    void this.writeAll(Array.from(this.waiting.keys()));
  }

  private async storeBatch(): Promise<void> {
    const batch = Array.from(this.waiting.keys());
    this.isScheduled = false;
    if (!batch.length) return;
    let refusal: Refusal | undefined;
    try {
      await Promise.all([this.context.prepare(), ...batch.map(({ lock }) => lock.granted)]);
    } catch (error) {
      refusal = { error };
    }
    await this.writeAll(batch, refusal);
  }

  private async writeAll(batch: NewJob[], refusal?: Refusal): Promise<void> {
    const due = batch.filter((entry) => this.waiting.has(entry));
    const writes = due.map((entry) => {
      const result = refusal ?? this.write(entry);
      this.waiting.get(entry)!(result);
      this.waiting.delete(entry);
      return Promise.resolve(result).catch(ignore);
    });
    // Other tabs read once these writes have released the lock around them.
    if (due.length) this.context.tabs.tell(due.map(({ job }) => job.id));
    await Promise.all(writes);
  }

  private async write({ job, beforeWrite }: NewJob): Promise<Refusal | void> {
    const { records, inventory, settings } = this.context;
    try {
      if (inventory.ids.size >= settings.limit) {
        throw new RangeError(
          `redux-orchestra: the outbox is full, with ${settings.limit} jobs. Raise options.limit, or discard some.`,
        );
      }
      job.record = { ...job.record, order: inventory.lastOrder + 1 };
      beforeWrite();
    } catch (error) {
      return { error };
    }

    const { id, record } = job;
    inventory.add(id, record);
    this.writing.add(job);
    try {
      await records
        .write(id, record, this.context.isHidden)
        .finally(() => this.writing.delete(job));
      job.stored = record;
    } catch (error) {
      // A refused write may have taken effect.
      await records.remove(id);
      inventory.ids.delete(id);
      return { error };
    }
  }
}
