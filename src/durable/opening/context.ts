import type { IdOutcome } from '../format/encoding.js';
import type { JobOutcome } from '../format/record.js';
import type { IdOutcomes } from '../ids/idOutcomes.js';
import type { JobContext } from '../jobs/context.js';
import type { JobList } from '../listing/jobList.js';
import type { Command, OutboxHost, Settings } from '../model/contracts.js';
import type { Entry } from '../model/inventory.js';
import type { OwnerStorage } from '../storage/openStorage.js';
import type { Reserve } from '../storage/reserve.js';
import type { Locks } from '../tabs/locks.js';

/** What an outbox keeps from one opening to the next. */
export interface Lasting {
  readonly settings: Settings;
  readonly host: OutboxHost;
  readonly storage: OwnerStorage;
  readonly jobList: JobList;
  readonly knownIds: Map<string, IdOutcome>;
  /** The ids of the jobs that have been reported as stuck. */
  readonly reported: Set<string>;
}

/** The jobs of a group, or one job, have had their end actions in another tab. */
export interface Ended {
  kind: 'ended';
  flow: string;
  version: number;
  outcome: JobOutcome;
  result: unknown;
  jobs: { id: string; arg: unknown; idOutcome: IdOutcome | undefined }[];
}

/** Asks the tab that has these jobs to steer them, unless it only hears of that after `until`. */
export interface Ask {
  kind: 'ask';
  ask: string;
  ids: string[];
  command: Command;
  until: number;
}

export interface Answer {
  kind: 'answer';
  ask: string;
  id: string;
  /** Whether the job was steered, or else the message of the error. */
  answer: boolean | string;
}

/** What tabs say on the channel that release 0.3 does not know. */
export type Message = Ended | Ask | Answer;

/** What the parts of an opening need of it, and of each other. */
export interface OpeningContext extends JobContext, Omit<Lasting, 'knownIds'> {
  readonly locks: Locks;
  readonly spare: Reserve;
  readonly outcomes: IdOutcomes;
  /** The page has been left or frozen, and the locks are gone. */
  readonly isHidden: boolean;
  /** Resolves once the stored jobs are listed, or the opening has failed. */
  readonly opened: Promise<void>;
  /** Makes the other tabs read these jobs again. */
  tell(ids: string[]): void;
  post(message: Message): void;
  /** Reads a job again soon, together with any others. */
  readLater(id: string): void;
  /**
   * Reads these jobs, or else all that are not known yet, and resumes those that no other tab has.
   * `beforeStart` may steer them first. It is only called inside `locks.exclusively`.
   */
  read(ids?: string[], beforeStart?: () => void): Promise<void>;
}

export const idsOf = (entries: Entry[]): string[] => entries.map(({ id }) => id);
