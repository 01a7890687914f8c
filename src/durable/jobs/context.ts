import type { JobRecord } from '../format/record.js';
import type { Needs } from '../ids/needs.js';
import type {
  Attempt,
  Definition,
  JobHost,
  JobSummary,
  OutboxHost,
  Settings,
  StuckReason,
} from '../model/contracts.js';
import type { Entry, Inventory } from '../model/inventory.js';
import type { Slots } from '../schedule/slots.js';
import type { Tries } from '../schedule/tries.js';

/** A job that this store works on, as far as the code around its loop is concerned. */
export interface ActiveJob {
  readonly entry: Entry;
  readonly flow: Definition | undefined;
  readonly host: JobHost;
  tries: Tries;
  /** A refusal as it was thrown, for the caller. */
  original: unknown;
  isDiscarded: boolean;
  /** The request in flight. */
  readonly attempt: Attempt | undefined;
  wake(): void;
  whyStuck(): StuckReason | undefined;
}

/** What a job needs of the opening that it is in. */
export interface JobContext {
  readonly settings: Settings;
  readonly host: OutboxHost;
  readonly inventory: Inventory;
  readonly needs: Needs;
  readonly slots: Slots;
  readonly isClosed: boolean;
  summaryOf(entry: Entry): JobSummary;
  /** Brings these jobs up to date in the store's list. */
  list(entries: Entry[]): void;
  /**
   * Stores a job's record. Gives `false` if nothing was written, since the job may be another tab's
   * by now. `hasNewArg` says that the write brings a new or a joint argument.
   */
  write(entry: Entry, record: JobRecord, hasNewArg: boolean): Promise<boolean>;
  /** Takes the records of a job and its members out of the storage, before their end actions. */
  erase(entry: Entry): Promise<void>;
  /** Ends a job and its members with its outcome, and removes them. */
  finish(entry: Entry): Promise<void>;
  /** Ends the members that a new argument has replaced with `abort`, and removes them. */
  finishDropped(entry: Entry): Promise<void>;
  setAside(entry: Entry, reason: StuckReason): void;
}
