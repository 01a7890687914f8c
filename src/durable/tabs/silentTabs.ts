import { ignore } from '../../core/input/values.js';
import type { Locks } from './locks.js';

// Safari and Firefox suspend a background tab with no event, and leave it its locks. So a tab that
// waits for a lock calls the holder, and steals all locks of a tab that has not replied for ten seconds.

const CALL_INTERVAL = 2500;
const MOST_MISSED_CALLS = 4;

const idIn = (names: string[], kind: string): string | undefined =>
  names.find((name) => name.startsWith(kind))?.slice(kind.length);

export class SilentTabs {
  /** By a tab's id, the calls that it has missed. */
  private missedCalls = new Map<string, number>();
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private isStopped = false;

  /** `call` makes every tab that is awake reply with its id, which comes to `onAlive`. */
  constructor(
    private locks: Locks,
    private call: () => void,
  ) {}

  /** If so, that tab either replies or loses its locks soon. */
  get hasOpenCall(): boolean {
    return this.missedCalls.size > 0;
  }

  /** The calls are counted by a timer, so the time that this tab is itself suspended does not count. */
  watch(): void {
    if (this.isStopped) return;
    this.timer ??= setTimeout(async () => {
      await this.callHolders().catch(ignore);
      this.timer = undefined;
      if (this.locks.waiting.size || this.hasOpenCall) this.watch();
    }, CALL_INTERVAL);
  }

  onAlive(tabId: string): void {
    this.missedCalls.delete(tabId);
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  private async callHolders(): Promise<void> {
    const { locks } = this;
    const holders = locks.waiting.size ? await locks.byHolder() : [];
    const awaited = new Set(locks.waiting.values());
    const before = this.missedCalls;
    this.missedCalls = new Map();
    for (const names of holders.filter((some) => some.some((name) => awaited.has(name)))) {
      // A tab of release 0.4 has neither lock. It would not notice a loss, so it is left alone.
      const tabId = idIn(names, 'lease/') ?? idIn(names, 'tab/');
      if (!tabId || names.includes(`tab/${locks.tabId}`)) continue;
      const missed = before.get(tabId) ?? 0;
      this.missedCalls.set(tabId, missed + 1);
      // Without a lease, it is frozen or has lost its locks, and has since got one that it had asked for.
      if (missed < MOST_MISSED_CALLS && names.includes(`lease/${tabId}`)) continue;
      for (const name of names) if (!name.startsWith('tab/')) locks.steal(name);
    }
    if (this.hasOpenCall) this.call();
  }
}
