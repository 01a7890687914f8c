import { IdSet } from '../format/idSet.js';
import type { JobOutcome, JobRecord } from '../format/record.js';
import type { Queues } from '../schedule/queues.js';
import type { Tries } from '../schedule/tries.js';
import type { StuckReason } from './contracts.js';

// All of an owner's jobs that an opening knows of, whichever tab has them, and how they are related.

/** This store's work on a job. */
export interface Work {
  readonly tries: Tries;
  /** What a stage has failed with, as it was thrown, for the caller. */
  original: unknown;
  /** Makes the job look again at what it is waiting for. */
  wake(): void;
}

/** A job is this store's if it has `work`. If not, it is stuck and nobody's, or another tab's. */
export interface Entry {
  readonly id: string;
  /** Only `Inventory.update` changes it. It may be ahead of the storage. */
  record: JobRecord;
  /** The record as the storage holds it. A new job has none yet. */
  stored: JobRecord | undefined;
  work: Work | undefined;
  stuck: StuckReason | undefined;
  /** How it has ended, or `unknown` if another tab has removed it without a word. */
  end: JobOutcome | 'unknown' | undefined;
}

export const isForeign = ({ work, stuck }: Entry): boolean => !work && !stuck;

export const byOrder = (a: Entry, b: Entry): number => a.record.order - b.record.order;

/** The ids of the jobs that end when this one says so. */
export const memberIdsOf = ({ group, dropped }: JobRecord): string[] =>
  group?.jobs ?? dropped ?? [];

/** The entries under each key. */
class Index {
  private sets = new Map<string, Set<Entry>>();

  get isEmpty(): boolean {
    return !this.sets.size;
  }

  has(key: string): boolean {
    return this.sets.has(key);
  }

  get(key: string): Entry[] {
    return Array.from(this.sets.get(key) ?? []);
  }

  set(key: string, entry: Entry, isIn: boolean): void {
    const entries = this.sets.get(key) ?? new Set();
    if (isIn) entries.add(entry);
    else entries.delete(entry);
    if (entries.size) this.sets.set(key, entries);
    else this.sets.delete(key);
  }
}

export class Inventory {
  readonly entries = new Map<string, Entry>();
  /** By local id, the jobs that create it and have not ended. */
  readonly creators = new Index();
  /** The keys of `creators`. */
  readonly createdIds = new IdSet();
  /** By a job's id, the jobs that need the id which it creates, and have not ended. */
  readonly dependents = new Index();
  /** The highest `order` of all stored jobs, and of those whose local ids are kept. */
  lastOrder = 0;
  private leaders = new Map<string, Entry>();
  private listeners = new Set<(entry?: Entry) => void>();

  constructor(readonly queues: Queues<Entry>) {}

  add(id: string, record: JobRecord): Entry {
    const entry: Entry = {
      id,
      record,
      stored: undefined,
      work: undefined,
      stuck: undefined,
      end: undefined,
    };
    this.entries.set(id, entry);
    this.indexIds(entry, true);
    this.indexMembers(entry, true);
    return entry;
  }

  update(entry: Entry, record: JobRecord): void {
    const old = entry.record;
    const hasOtherIds = old.creates !== record.creates || old.needs !== record.needs;
    const hasOtherMembers = old.group !== record.group || old.dropped !== record.dropped;
    if (hasOtherIds) this.indexIds(entry, false);
    if (hasOtherMembers) this.indexMembers(entry, false);
    entry.record = record;
    if (hasOtherIds && !entry.end) this.indexIds(entry, true);
    if (hasOtherMembers) this.indexMembers(entry, true);
    if (old.queue !== record.queue && this.queues.has(entry)) this.queues.place(entry);
  }

  /** Like `update`, for a change that every tab works out for itself, so that it needs no write. */
  amend(entry: Entry, record: JobRecord): void {
    if (entry.stored === entry.record) entry.stored = record;
    this.update(entry, record);
  }

  markEnded(entry: Entry, end: NonNullable<Entry['end']>): void {
    entry.end ??= end;
    entry.stuck = undefined;
    this.indexIds(entry, false);
  }

  /** The job is no longer stored. */
  delete(entry: Entry): void {
    this.markEnded(entry, 'unknown');
    this.indexMembers(entry, false);
    this.queues.leave(entry);
    this.entries.delete(entry.id);
    // A leader that was taken over may be waiting for this member's lock.
    this.leaderOf(entry)?.work?.wake();
  }

  noteOrder(order: number): void {
    this.lastOrder = Math.max(this.lastOrder, order);
  }

  /** The oldest job of a group is its leader, and the others are its members. */
  leaderOf({ id }: Entry): Entry | undefined {
    return this.leaders.get(id);
  }

  /** Those that are still stored. */
  membersOf({ record }: Entry): Entry[] {
    return memberIdsOf(record).flatMap((id) => this.entries.get(id) ?? []);
  }

  /** A job, followed by the jobs that are merged into it. */
  withMembers(entry: Entry): Entry[] {
    return [entry, ...this.membersOf(entry)];
  }

  /** Tells the listeners that a job has ended, is stuck or has changed hands, or of no job in particular. */
  notify(entry?: Entry): void {
    this.listeners.forEach((listener) => listener(entry));
  }

  /** Resolves once `isOver`, which is asked now and at each `notify`, says yes. */
  until(isOver: (entry?: Entry) => boolean): Promise<void> {
    return new Promise((resolve) => {
      const listener = (entry?: Entry): void => {
        if (!isOver(entry)) return;
        this.listeners.delete(listener);
        resolve();
      };
      this.listeners.add(listener);
      listener();
    });
  }

  private indexIds(entry: Entry, isIn: boolean): void {
    const { creates, needs } = entry.record;
    if (creates) {
      this.creators.set(creates, entry, isIn);
      if (this.creators.has(creates)) this.createdIds.add(creates);
      else this.createdIds.delete(creates);
    }
    if (needs)
      for (const creator of Object.values(needs)) this.dependents.set(creator, entry, isIn);
  }

  private indexMembers(leader: Entry, isIn: boolean): void {
    for (const id of memberIdsOf(leader.record)) {
      if (isIn) this.leaders.set(id, leader);
      else if (this.leaders.get(id) === leader) this.leaders.delete(id);
      if (!isIn) this.entries.get(id)?.work?.wake();
    }
  }
}
