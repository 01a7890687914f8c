import { doubledWait, readDelay, type RetryOptions } from '../../builders/errors/retry.js';
import { setTimer } from '../../builders/time/timer.js';
import { ignore } from '../../core/input/values.js';
import type { Reading } from '../errors/readError.js';

// When to try again: the tries of one stage or undo in one tab, and the wait between two.

/** Servers answer 409 while the first request with a key is still running. */
const CONFLICT_RETRIES = 5;

/** After so many answers that were all failures, a stage is unlikely to succeed soon. */
export const MANY_ANSWERS = 5;

/** So many lost tries in a row, on a device that is online, look like a missing CORS header. */
export const MANY_LOSSES = 10;

/** The time between a failure and the next try. */
export interface Wait {
  /** `verdict` while the app's callbacks decide, and `server` for a `Retry-After`. */
  for: 'verdict' | 'backoff' | 'server';
  clearTimer?: () => void;
}

export class Tries {
  count = 0;
  /** The failures that were an answer, and not a lost request. */
  answers = 0;
  /** The lost tries in a row while the device was online. */
  losses = 0;
  /** The tries that the `timeout` option has ended. */
  timeouts = 0;
  /** From this time on, `retryJob` ends the try in flight. */
  overdueAt = Infinity;
  /** It has done so, and the next try needs no wait. */
  isCutShort = false;
  /** The last failure, from when the job is to be shown as retrying until its next try. */
  failure: { error: unknown } | undefined = undefined;
  wait: Wait | undefined = undefined;
  /** The next try is made whatever the stage's age. */
  skipsMaxAge: boolean;
  /** What has been reported of this stage, since nothing is reported twice. */
  readonly reported = new Set<string>();
  /** Is called when a wait ends. */
  onDue: () => void = ignore;
  private conflicts = 0;
  /** There was good news during the last try, so its failure may be out of date. */
  private skipsBackoff = false;

  /** `isNew` says that this tab has just given the stage its key, so nobody else can have sent it. */
  constructor(private isNew: boolean) {
    this.skipsMaxAge = isNew;
  }

  get isUnsent(): boolean {
    return this.isNew && !this.count;
  }

  /** `maxAge` stops neither a stage's first try, nor one that `retryJob` has asked for, nor the verdict on one that has been made. */
  get ignoresAge(): boolean {
    return this.skipsMaxAge || this.wait?.for === 'verdict';
  }

  /** Whether the last try was not the first under its key, so the server may have made the write. */
  get wasSentBefore(): boolean {
    return !this.isNew || this.count > 1;
  }

  /** `timeout` is the time for a try before any doubling. */
  begin(timeout: number): void {
    this.count++;
    this.overdueAt = Date.now() + timeout;
    this.skipsMaxAge = this.isCutShort = this.skipsBackoff = false;
    this.failure = undefined;
  }

  /** Counts a failure. For a 409 that may mean "still running" it gives the number of its retry, else 0. */
  note({ status, isAnswer }: Reading, isOnline?: boolean): number {
    if (isAnswer) this.answers++;
    this.losses = isOnline && !isAnswer ? this.losses + 1 : 0;
    if (status !== 409 || !this.wasSentBefore) return 0;
    return ++this.conflicts <= CONFLICT_RETRIES ? this.conflicts : 0;
  }

  /** Begins the wait. It rejects if the `delay` option throws, or gives no time. */
  async startWait(
    error: unknown,
    delay: RetryOptions['delay'],
    retryAfter?: number,
    conflict?: number,
  ): Promise<void> {
    const wait: Wait = (this.wait = { for: retryAfter ? 'server' : 'backoff' });
    this.failure = { error };
    const given = typeof delay === 'function' ? await delay(this.count, error) : delay;
    if (given != null) wait.for = 'backoff';
    // The waits after a 409 start small, however many tries a time offline has cost.
    const usual = retryAfter ?? doubledWait(conflict || this.count, 1000, 60_000);
    const isSkipped = this.skipsBackoff && !retryAfter && !conflict;
    const ms = isSkipped ? 0 : readDelay(given ?? usual, error, 'outbox');
    if (this.wait === wait) wait.clearTimer = setTimer(ms, () => this.endWait());
  }

  endWait(): void {
    this.wait?.clearTimer?.();
    this.wait = undefined;
    this.onDue();
  }

  onRetry(): void {
    this.skipsBackoff = true;
    this.answers = 0;
    this.endWait();
  }

  onOnline(): void {
    this.skipsBackoff = true;
    if (this.wait?.for === 'backoff') this.endWait();
  }

  /** A stage that keeps failing goes on waiting, or a useless token refresh would make a loop. */
  onPauseEnd(): void {
    if (this.answers < MANY_ANSWERS && this.wait?.for === 'backoff') this.endWait();
  }

  /** Ends any wait but one that the server has asked for. */
  skipOwnWait(): void {
    if (this.wait?.for !== 'server') this.endWait();
  }

  /** While the page is frozen, another tab may send the stage. */
  onFreeze(): void {
    this.isNew = this.skipsMaxAge = false;
    this.skipOwnWait();
  }
}
