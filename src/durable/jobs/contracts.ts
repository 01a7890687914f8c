import type { RetryOptions } from '../../builders/errors/retry.js';
import type { Outcome } from '../../core/kernel/outcome.js';
import type { JobRecord } from '../format/record.js';

// What the jobs need of their flows, of the outbox's options, and of the Redux side.

export type StageFunction = (arg: never, context: never) => unknown;

export interface Stage {
  name: string;
  run: StageFunction;
  undo?: StageFunction;
}

/** A durable flow, as the outbox sees it. */
export interface Definition {
  name: string;
  version: number;
  stages: readonly Stage[];
  maxAge: number;
  key(arg: unknown): string;
  queue(arg: unknown): string;
}

export type StuckReason = 'unknown' | 'unreadable' | 'unstorable' | 'expired' | 'undoFailed';

/** A job, as `selectJobs` lists it. */
export interface JobSummary {
  id: string;
  /** The flow's name. It is empty for a record that cannot be read. */
  flow: string;
  arg: unknown;
  phase: 'waiting' | 'running' | 'retrying' | 'undoing' | 'stuck';
  /** The name of the stage that it is at. A flow that is one function has the stage `run`. */
  stage: string;
  /** How often this store has tried that stage, or its undo. */
  attempt: number;
  /** The last error, while it waits to try again or is stuck. */
  error?: unknown;
  reason?: StuckReason;
}

export type Steering = 'retry' | 'cancel' | 'discard';

export interface Settings {
  flowOf(name: string, version: number): Definition | undefined;
  hasDefaultStorage: boolean;
  limit: number;
  isTemporary?: (error: unknown, attempt: number) => boolean;
  delay?: RetryOptions['delay'];
  flush?: () => unknown;
}

/** One try of a stage or an undo. */
export interface Attempt {
  /** Resolves once the try and its cleanup have ended. It never rejects. */
  answer: Promise<Outcome>;
  abort(): void;
}

/** The Redux side of one job. */
export interface JobHost {
  /** Dispatches the start action, unless that has been done. */
  start(): void;
  /** Dispatches an end action, if a start action is open. `original` is the error as it was thrown. */
  end(
    kind: NonNullable<JobRecord['outcome']> | 'suspend',
    payload?: unknown,
    original?: unknown,
  ): void;
  attempt(label: string, call: () => unknown): Attempt;
  /** Until this is called, the job counts as the store's work. */
  release(): void;
}

/** The Redux side of an outbox. */
export interface OutboxHost {
  /** Makes the host of a job that was found in the storage. */
  hostFor(id: string, record: JobRecord): JobHost;
  /** Lists a job or, without a summary, takes it off the list. */
  list(id: string, order: number, summary?: JobSummary): void;
  /** Makes an error fit for an action and for the storage. */
  toPlain(error: unknown): unknown;
  report(error: unknown): void;
  /** Fails the outbox, which closes it. */
  fail(error: unknown): void;
}
