import type { JobRecord } from '../format/record.js';
import { Records } from '../storage/records.js';
import { Queues } from '../tabs/queues.js';
import { type HeldLock, Tabs } from '../tabs/tabs.js';

// What an opening knows of its owner's stored jobs, and the watch that it keeps on other tabs' jobs.

/** A stored job that this tab has the lock for. */
export interface Found {
  id: string;
  record: JobRecord;
  lock: HeldLock;
}

interface Foreign {
  /** It is granted when the other tab is through with the job, or has closed. */
  lock: HeldLock;
  isFree: boolean;
  leaveQueue(): void;
}

export class Inventory {
  /** Every stored job, whichever tab has it. */
  readonly ids = new Set<string>();
  lastOrder = 0;
  private foreign = new Map<string, Foreign>();

  /** `onFree` is told when another tab has let go of a job. */
  constructor(
    private records: Records,
    private tabs: Tabs,
    private queues: Queues,
    private onFree: (id: string) => void,
  ) {}

  add(id: string, { order }: JobRecord): void {
    this.ids.add(id);
    this.lastOrder = Math.max(this.lastOrder, order);
  }

  async unknownIds(): Promise<string[]> {
    return (await this.records.ids()).filter((id) => !this.ids.has(id));
  }

  /** Reads jobs, oldest first. Those that no other tab has go to `take`, which puts them in their queue. */
  async read(ids: string[], take: (found: Found) => void): Promise<void> {
    const toRead = ids.filter((id) => this.foreign.get(id)?.isFree ?? true);
    const all = await Promise.all(
      toRead.map(async (id) => {
        const lock = this.foreign.get(id)?.lock ?? this.tabs.lock(`job/${id}`, true);
        const isOurs = await lock.granted;
        return { id, lock, isOurs, record: await this.records.read(id) };
      }),
    );
    all.sort((a, b) => (a.record?.order ?? 0) - (b.record?.order ?? 0));

    for (const { id, lock, isOurs, record } of all) {
      const before = this.foreign.get(id);
      this.foreign.delete(id);
      if (record) {
        this.add(id, record);
        if (isOurs) take({ id, record, lock });
        else this.follow(id, record);
      } else {
        this.ids.delete(id);
        lock.release();
      }
      // Not sooner, or a younger job would get the turn in between.
      before?.leaveQueue();
    }
  }

  private follow(id: string, record: JobRecord): void {
    const lock = this.tabs.lock(`job/${id}`);
    const foreign = { lock, isFree: false, leaveQueue: this.queues.join(record) };
    this.foreign.set(id, foreign);
    void lock.granted.then((isGranted) => {
      foreign.isFree = isGranted;
      if (isGranted) this.onFree(id);
    });
  }
}
