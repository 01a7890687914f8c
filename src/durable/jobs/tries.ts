import { doubledWait, readDelay } from '../../builders/errors/retry.js';
import { setTimer } from '../../builders/time/timer.js';
import type { Settings } from './contracts.js';
import { httpStatusOf, isTemporary } from './isTemporary.js';

// The tries of one stage or undo in one opening: whether to try again, and how long to wait.

/** Servers answer 409 while the first request with a key is still running. */
const CONFLICT_RETRIES = 5;

export class Tries {
  count = 0;
  /** Exists during the wait before the next try. */
  wait: { error: unknown; clearTimer?: () => void } | undefined = undefined;
  /** The next try is made whatever the stage's age. */
  isOwed: boolean;
  private conflicts = 0;

  /** `isNew` says that this opening has begun the stage, so no earlier one can have sent it. */
  constructor(
    private settings: Settings,
    private isNew: boolean,
  ) {
    this.isOwed = isNew;
  }

  get isUnsent(): boolean {
    return this.isNew && !this.count;
  }

  begin(): void {
    this.count++;
    this.isOwed = false;
  }

  isWorthAnother(error: unknown): boolean {
    const own = this.settings.isTemporary;
    if (own) return own(error, this.count);
    const wasSentBefore = !this.isNew || this.count > 1;
    if (httpStatusOf(error) === 409) return wasSentBefore && ++this.conflicts <= CONFLICT_RETRIES;
    return isTemporary(error);
  }

  /** Begins the wait. It rejects if the `delay` option throws, or gives no time. */
  async startWait(error: unknown, onTime: () => void): Promise<void> {
    const { delay } = this.settings;
    const wait: Tries['wait'] = (this.wait = { error });
    const given = typeof delay === 'function' ? await delay(this.count, error) : delay;
    const ms = readDelay(given ?? doubledWait(this.count, 1000, 60_000), error, 'outbox');
    if (this.wait === wait) wait.clearTimer = setTimer(ms, onTime);
  }

  endWait(): void {
    this.wait?.clearTimer?.();
    this.wait = undefined;
  }
}
