import { setTimer } from '../../builders/time/timer.js';
import type { JobRecord } from '../format/record.js';
import { IdOutcomes } from '../ids/idOutcomes.js';
import { Needs } from '../ids/needs.js';
import type { JobSummary, Row, StuckReason } from '../model/contracts.js';
import { byOrder, type Entry, Inventory } from '../model/inventory.js';
import { summaryOf } from '../model/views.js';
import { Queues } from '../schedule/queues.js';
import { Slots } from '../schedule/slots.js';
import { Reserve } from '../storage/reserve.js';
import { Channel } from '../tabs/channel.js';
import { Locks } from '../tabs/locks.js';
import { ActiveJobs } from './activeJobs.js';
import type { Lasting, Message, OpeningContext } from './context.js';
import { Ending } from './ending.js';
import type { FrozenJobs } from './frozenJobs.js';
import { Intake } from './intake.js';
import { OtherTabs } from './otherTabs.js';
import { Reader } from './reader.js';
import { wakeRelatives } from './relatives.js';
import { Steering } from './steering.js';
import { writeRecord } from './writes.js';

// An opening lasts from the outbox's start, or a page's return, until it closes or the page is left or
// frozen. It puts together the parts in this folder, and reads the stored jobs.

/** How long a closing outbox waits for another tab's lock, in ms. */
const LOCK_WAIT = 10_000;

export class Opening implements OpeningContext {
  readonly settings: Lasting['settings'];
  readonly host: Lasting['host'];
  readonly storage: Lasting['storage'];
  readonly jobList: Lasting['jobList'];
  readonly reported: Lasting['reported'];
  readonly locks: Locks;
  readonly spare: Reserve;
  readonly slots: Slots;
  readonly inventory: Inventory;
  readonly outcomes: IdOutcomes;
  readonly needs: Needs;
  readonly jobs: ActiveJobs;
  readonly ending: Ending;
  readonly intake: Intake;
  readonly steering: Steering;
  readonly opened: Promise<void>;
  isClosed = false;
  isHidden = false;
  private reader: Reader;
  private otherTabs = new OtherTabs(this);
  /** Release 0.3 listens on the first channel, and takes every message there for a list of jobs. */
  private changes: Channel<string[]>;
  private messages: Channel<Message>;
  private failure: { error: unknown } | undefined = undefined;
  private toRead = new Set<string>();

  /** `previous` is the closing of the opening before it. */
  constructor(lasting: Lasting, frozen: FrozenJobs, previous: unknown, isAfterFreeze: boolean) {
    const { settings, host, storage } = lasting;
    const { prefix } = storage.records;
    this.settings = settings;
    this.host = host;
    this.storage = storage;
    this.jobList = lasting.jobList;
    this.reported = lasting.reported;
    const locks = (this.locks = new Locks(prefix, host.fail, previous));
    this.spare = new Reserve(storage.items);
    this.slots = new Slots(settings.concurrency, host.isPaused);
    this.inventory = new Inventory(new Queues(locks));
    this.outcomes = new IdOutcomes(lasting.knownIds, storage.ids, this.inventory);
    this.needs = new Needs(this.inventory, this.outcomes, settings, host.report);
    this.jobs = new ActiveJobs(this, frozen);
    this.reader = new Reader(this, this.jobs);
    this.ending = new Ending(this, this.jobs);
    this.intake = new Intake(this, this.jobs, this.ending, () => this.prepareIntake());
    this.steering = new Steering(this, this.jobs);
    this.changes = new Channel(
      prefix,
      locks.areShared,
      (ids) => locks.areShared && ids.forEach(this.readLater),
    );
    this.messages = new Channel(`${prefix}messages`, locks.areShared, this.hear);

    this.opened = locks.exclusively(async () => {
      const taken = await this.take(() => storage.records.removeLeftovers(), true);
      this.jobs.resume(taken?.taken ?? [], !isAfterFreeze, () => this.listAll());
      if (!this.jobs.isFrozen) frozen.suspendAll();
      if (!this.isClosed) this.jobList.setOpen();
    });
  }

  async read(ids?: string[], beforeStart?: () => void): Promise<void> {
    const isUnknown = (id: string): boolean => !this.inventory.entries.has(id);
    const listIds = async (): Promise<string[]> =>
      ids ?? (await this.storage.records.ids()).filter(isUnknown);
    const { entries = [], taken = [] } = (await this.take(listIds, !ids)) ?? {};
    beforeStart?.();
    this.jobs.resume(taken, false, () => this.list(entries));
    for (const entry of entries) {
      wakeRelatives(entry, this);
      this.inventory.leaderOf(entry)?.work?.wake();
      this.inventory.notify(entry);
    }
  }

  readLater = (id: string): void => {
    const readAll = async (): Promise<void> => {
      const ids = Array.from(this.toRead);
      this.toRead.clear();
      if (!this.isClosed) await this.read(ids);
    };
    if (!this.toRead.size) void this.locks.exclusively(readAll);
    this.toRead.add(id);
  };

  tell(ids: string[]): void {
    if (ids.length) this.changes.post(ids);
  }

  post(message: Message): void {
    this.messages.post(message);
  }

  summaryOf(entry: Entry): JobSummary {
    const flow = this.settings.flowOf(entry.record.flow, entry.record.version);
    return summaryOf(entry, this.inventory.leaderOf(entry) ?? entry, flow, this.host.toPlain);
  }

  rowOf(entry: Entry): Row {
    const { record, stored, work, stuck } = entry;
    const isPendingOnly = !stuck && !(work && stored);
    return {
      order: record.order,
      job: this.summaryOf(entry),
      version: record.version,
      isPendingOnly,
    };
  }

  list(entries: Entry[], isAll?: boolean): void {
    if (this.isClosed || !this.jobList.isInUse) return;
    const rows = entries.filter(({ end }) => !end).map((entry) => this.rowOf(entry));
    this.jobList.show(rows, isAll);
  }

  write(entry: Entry, record: JobRecord, hasNewArg: boolean): Promise<boolean> {
    return writeRecord(entry, record, hasNewArg, this);
  }

  erase = (entry: Entry): Promise<void> => this.ending.erase(entry);
  finish = (entry: Entry): Promise<void> => this.ending.finish(entry);
  finishDropped = (entry: Entry): Promise<void> => this.ending.finishDropped(entry);
  setAside = (entry: Entry, reason: StuckReason): void => this.jobs.setAside(entry, reason);

  /** Sends nothing more, and suspends every job. Resolves once the locks are released. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.otherTabs.close();
    this.jobs.forEach((job) => job.wake());
    this.inventory.notify();
    const isWaiting = this.locks.areShared && !this.isHidden;
    const clearTimer = isWaiting && setTimer(LOCK_WAIT, () => this.locks.stopWaiting());
    await this.opened;
    await this.jobs.whenAllDone();
    if (clearTimer) clearTimer();
    await this.leaveTabs();
  }

  /** A page that is left or frozen stops within this turn of the event loop, and would keep the locks that it has. */
  hide(): void {
    this.isHidden = true;
    void this.close();
    void this.leaveTabs();
    this.jobs.forEach((job) => job.attempt?.abort());
    this.storage.items.abortReads?.();
    this.intake.hurry();
  }

  private leaveTabs(): Promise<unknown> {
    this.changes.close();
    this.messages.close();
    return this.locks.close();
  }

  /** A message waits for the reading that is under way, which may be about the same job. */
  private hear = (message: Message): void => {
    const handle = (): void => {
      if (this.isClosed || !this.locks.areShared) return;
      if (message.kind === 'ended') this.otherTabs.onEnded(message);
      if (message.kind === 'ask') this.steering.onAsk(message);
      if (message.kind === 'answer') this.steering.onAnswer(message);
    };
    this.locks.inOrder(handle).catch(this.host.fail);
  };

  private listAll(): void {
    this.list(Array.from(this.inventory.entries.values()).sort(byOrder), true);
  }

  private async prepareIntake(): Promise<void> {
    const hasChanged = !this.failure && (await this.spare.claim(this.locks.areShared));
    if (this.locks.areShared && !this.failure) {
      if (hasChanged) await this.read();
      await this.reader.catchUpOnIds(this.otherTabs.goneEntries);
    }
    if (this.failure) throw this.failure.error;
  }

  /** If the storage cannot be read, the outbox fails. */
  private async take(
    listIds: () => Promise<string[]>,
    withAllIds: boolean,
  ): Promise<{ entries: Entry[]; taken: Entry[] } | undefined> {
    try {
      const reading = await this.reader.read(await listIds(), withAllIds);
      for (const entry of reading.gone) this.otherTabs.onGone(entry);
      // A job that was made before this reading may hold an id that it has brought.
      const { unwritten } = this.intake;
      for (const entry of unwritten) this.needs.refresh(entry);
      return { taken: reading.taken, entries: reading.entries.concat(unwritten) };
    } catch (error) {
      this.failure = { error };
      this.host.fail(error);
      return undefined;
    }
  }
}
