import type { RetryOptions } from '../../builders/errors/retry.js';
import type { Awaitable } from '../../core/input/values.js';
import type { Outcome } from '../../core/kernel/outcome.js';
import type { ServerIds } from '../format/localIds.js';
import type { JobOutcome, JobRecord } from '../format/record.js';

// What the jobs need of their flows, of the outbox's options, and of the Redux side.

export type StageFunction = (arg: never, context: never) => unknown;

export interface Stage {
  name: string;
  run: StageFunction;
  undo?: StageFunction;
}

/** What becomes of a job after a failure: it is tried again, refused, or kept for the user. */
export type Verdict = 'retry' | 'fail' | 'hold';

export interface DecideContext<Arg = unknown> {
  job: JobSummary<Arg>;
  /** The HTTP status, if the error has one. */
  status: number | undefined;
  /** How often this stage has failed, this time included. Requests that got lost do not count. */
  answers: number;
  /** The write may have been made: the answer cannot be parsed, or is a 409 after an earlier send. */
  isUnclear: boolean;
}

/** Says what becomes of a job after a failure. `undefined` leaves that to the next rule. */
export type Decide<Arg = unknown> = (
  error: unknown,
  context: DecideContext<Arg>,
) => Awaitable<Verdict | undefined | void>;

/** A durable flow, as the outbox sees it. */
export interface Definition {
  name: string;
  version: number;
  stages: readonly Stage[];
  maxAge: number;
  timeout?: number;
  key(arg: unknown): string;
  queue(arg: unknown): string;
  decide?: Decide;
  creates?(arg: unknown): unknown;
  serverId?(result: unknown, arg: unknown): unknown;
  merge?(older: unknown, newer: unknown): unknown;
}

export type StuckReason =
  'unknown' | 'unreadable' | 'unstorable' | 'expired' | 'undoFailed' | 'held' | 'blocked';

/** A job, as `selectJobs` and `selectPending` list it. */
export interface JobSummary<Arg = unknown> {
  id: string;
  /** The flow's name. It is empty for a record that cannot be read. */
  flow: string;
  arg: Arg;
  phase: 'waiting' | 'running' | 'retrying' | 'undoing' | 'stuck';
  /** The name of the stage that it is at. A flow that is one function has the stage `run`. */
  stage: string;
  /** How often this store has tried that stage, or its undo. */
  attempt: number;
  /** The last error, while it waits to try again or is stuck. */
  error?: unknown;
  reason?: StuckReason;
  /** False while no request of the job can have left. */
  mayBeSent: boolean;
  /** True once a cancel is stored. */
  isCancelled: boolean;
  /** The ids of the jobs whose local ids it holds. If one of those is discarded, so is this job. */
  needs?: string[];
  /** The joint argument, if `merge` has joined the job with others. */
  mergedArg?: Arg;
}

/** What the app asks of a job. `change` holds the new argument, which may be `undefined`. */
export type Command =
  | { kind: 'retry'; change?: { arg: unknown }; unlessStuck?: boolean }
  | { kind: 'cancel'; ifUnsent?: boolean }
  | { kind: 'discard' };

export interface Settings {
  /** By `flowKeyOf`. */
  flows: ReadonlyMap<string, Definition>;
  hasDefaultStorage: boolean;
  /** Whether the store's list also has what has become of local ids. */
  listsIds?: boolean;
  limit: number;
  timeout: number;
  concurrency: number;
  decide?: Decide;
  delay?: RetryOptions['delay'];
  flush?: () => unknown;
}

/** Where a job stands in the store's list. */
export interface Place {
  id: string;
  order: number;
}

/** A job in the store's list. */
export interface Row {
  order: number;
  job: JobSummary;
  version: number;
  /** `selectJobs` leaves it out: it is another tab's, or not stored yet. */
  isPendingOnly: boolean;
}

/** One change of the store's list. Its parts are applied in this order. */
export interface ListUpdate {
  reset?: true;
  remove?: Place[];
  put?: Row[];
  /** A new job. Its argument is left out, since the start action has it. */
  start?: Row;
  replace?: { ids: ServerIds; in: Place[] };
  isOpen?: boolean;
  /** Server ids to add. With `isOpen`, they are all that the outbox remembers. */
  ids?: ServerIds;
  /** The remembered local ids that have got no server id. */
  lostIds?: string[];
  isOffline?: boolean;
}

/** How a try has ended. A failure is judged by its `evidence`. */
export type AttemptOutcome = Outcome & { hasTimedOut: boolean; evidence: unknown };

/** One try of a stage or an undo. */
export interface Attempt {
  /** Resolves once the try and its cleanup have ended. It never rejects. */
  outcome: Promise<AttemptOutcome>;
  abort(): void;
}

/** How a job ends in this store. `original` is the error as it was thrown. */
export interface End {
  kind: JobOutcome | 'suspend';
  payload?: unknown;
  original?: unknown;
  /** The job is suspended since it is held, which its caller and its status take as a failure. */
  isHeld?: boolean;
  /** What the end action changes in the store's list. */
  update?: ListUpdate;
}

/** The Redux side of one job. */
export interface JobHost {
  /** From now on the job's actions carry this record's argument. `start` and `end` do the same. */
  useArgOf(record: JobRecord): void;
  /** Dispatches the start action, unless that has been done. */
  start(record: JobRecord): void;
  /** Dispatches an end action, if a start action is open. */
  end(end: End, record: JobRecord): void;
  /** Calls the stage or the undo that is open in the record. */
  attempt(record: JobRecord, flow: Definition, timeout: number): Attempt;
  /** Until this is called, the job counts as the store's work. */
  release(): void;
}

/** The Redux side of an outbox. */
export interface OutboxHost {
  /** Makes the host of a job that was found in the storage. */
  hostFor(id: string, record: JobRecord, flow: Definition | undefined): JobHost;
  /** Whether `outboxReducer` is mounted. */
  hasList(): boolean;
  updateList(update: ListUpdate): void;
  succeededElsewhere(
    flow: string,
    job: { id: string; arg: unknown },
    result: unknown,
    update?: ListUpdate,
  ): void;
  /** Makes `idle` wait for a promise. */
  countAsWork(promise: Promise<unknown>): void;
  isPaused(): boolean;
  /** `navigator.onLine`, where there is one. */
  isOnline(): boolean | undefined;
  /** Makes an error fit for an action and for the storage. */
  toPlain(error: unknown): unknown;
  report(error: unknown): void;
  /** Fails the outbox, which closes it. */
  fail(error: unknown): void;
}
