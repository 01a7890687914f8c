import type { JobOutcome, JobRecord } from '../format/record.js';
import type { Tries } from '../schedule/tries.js';
import type { HeldLock } from '../tabs/locks.js';
import type { Attempt, Definition, JobHost, StuckReason } from './contracts.js';

// A job as one tab knows it, whichever tab has it.

export interface Job {
  readonly id: string;
  /** Only `JobTable.update` changes it. It may be ahead of the storage. */
  record: JobRecord;
  /** The record as the storage holds it. A new job has none yet. */
  stored: JobRecord | undefined;
  /** It is missing if the outbox does not list a flow with the record's name and version. */
  flow: Definition | undefined;
  /** Only `JobTable.handOver` changes it. */
  holder: Holder;
  /** Why it cannot go on. */
  stuck: StuckReason | undefined;
  /** How it has ended, or `unknown` if another tab has removed it without a word. */
  end: JobOutcome | 'unknown' | undefined;
}

/** Who has a job. */
export type HolderName =
  /** No tab has it, since it is stuck, or has only just become known. */
  | 'nobody'
  /** This tab has made it, and it waits for its first write. */
  | 'new'
  /** This tab has its lock, and takes it to its end. */
  | 'thisTab'
  /** Another tab has it, or may take it. This tab may be waiting for its lock. */
  | 'otherTab'
  /** This tab had it when the page was frozen, and takes it again if no other tab has by then. */
  | 'frozenTab'
  /** It has ended here. Its record stays, since the storage had no room for its server id. */
  | 'keptForId'
  /** Another tab has removed its record. It stays listed until that tab's message says how it ended. */
  | 'vanished'
  /** It is no longer in the table. */
  | 'removed';

/** What a holder owns is released when the job goes to a holder that does not. */
export interface Holder {
  name: HolderName;
  lock?: HeldLock;
  /** `new` and `thisTab` have it. */
  work?: Work;
  clearTimer?: () => void;
}

/** What this tab keeps in memory for a job that it works on. */
export interface Work {
  readonly job: Job;
  readonly host: JobHost;
  tries: Tries;
  /** The try in flight. */
  attempt?: Attempt;
  /** What a stage has failed with, as it was thrown, for the caller. */
  thrown?: unknown;
  isDiscarded?: boolean;
  /** Its outcome was found in the storage. Its end waits in a pause, as for the app's state to load. */
  waitsInPause: boolean;
  /** The commands that have changed its record, and wait until that is stored. */
  readonly commands: { resolve(isStored: boolean): void; reject(error: unknown): void }[];
  /** The write that is under way. It never rejects. */
  saving?: Promise<unknown>;
  /** Resolves when this tab is through with the job. */
  done?: Promise<void>;
  /** Makes the job look again at what it is waiting for. */
  wake(): void;
}

export const isElsewhere = ({ holder: { name } }: Job): boolean =>
  name === 'otherTab' || name === 'vanished';

export const byOrder = (a: Job, b: Job): number => a.record.order - b.record.order;

export const idsOf = (jobs: Job[]): string[] => jobs.map(({ id }) => id);
