import { FrozenJobs } from '../jobs/frozenJobs.js';
import type { OutboxHost, Settings } from '../model/contracts.js';
import type { OwnerStorage } from '../storage/openStorage.js';
import { findLockManager } from '../tabs/locks.js';
import { hasLocks, type PageState } from '../tabs/page.js';
import { type Outbox, Relay } from './relay.js';

// Follows the page as it is frozen, left and shown again, and the outbox as it closes.

/**
 * `close` is the end of the outbox's run. `steal` says that another tab has taken the locks, while the
 * browser had suspended this page with no event. The others are the browser's events of those names.
 */
export type PageEvent = 'freeze' | 'resume' | 'pagehide' | 'pageshow' | 'close' | 'steal';

/**
 * An event that is not listed changes nothing. So a page in the back-forward cache, which gets
 * `pagehide`, `freeze`, `resume` and `pageshow`, stays `left` until the last.
 */
export const TRANSITIONS: Record<PageState, Partial<Record<PageEvent, PageState>>> = {
  active: { freeze: 'frozen', steal: 'frozen', pagehide: 'left', close: 'closing' },
  frozen: { resume: 'active', pageshow: 'active', pagehide: 'left', close: 'closed' },
  left: { pageshow: 'active', close: 'closed' },
  closing: { freeze: 'closed', steal: 'closed', pagehide: 'closed' },
  closed: {},
};

export class Lifecycle {
  /** The newest relay. One that has been replaced keeps its last state. */
  relay: Relay;
  /** It exists from the `close` event on, and resolves once all is released. */
  closed: Promise<void> | undefined = undefined;
  private outbox: Outbox;
  /** Those who wait for the next transition. */
  private waiters: (() => void)[] = [];

  /** `previous` is the closing of the store's outbox before this one. */
  constructor(settings: Settings, host: OutboxHost, storage: OwnerStorage, previous: unknown) {
    const lockManager = findLockManager();
    this.outbox = {
      ...{ settings, host, storage, lockManager },
      BroadcastChannel: lockManager && globalThis.BroadcastChannel,
      rows: new Map(),
      knownIds: new Map(),
      frozenJobs: new FrozenJobs(),
      reported: new Set(),
      onStolen: () => this.on('steal'),
    };
    this.relay = this.startRelay(previous, false);
  }

  /** The one place where the page's state changes. */
  on(event: PageEvent): void {
    const { relay, outbox } = this;
    const { page, list, locks } = relay.parts;
    const [last, hadLocks] = [page.state, hasLocks(page)];
    const next = TRANSITIONS[last][event];
    if (!next) return;
    for (const resolve of this.waiters.splice(0)) resolve();
    if (next === 'active') {
      this.relay = this.startRelay(relay.stop(), last === 'frozen');
      return;
    }

    page.state = next;
    if (event === 'freeze') locks.onFreeze();
    if (event === 'close') this.closed = this.release(Promise.all([list.close(), relay.stop()]));
    else if (last === 'active') void relay.stop();
    if (hadLocks && !hasLocks(page)) relay.releaseAtOnce();
    if (next === 'left') {
      outbox.frozenJobs.suspendAll();
      outbox.reported.clear();
      list.suspend();
    }
    // The page is running again, or it would not have heard of the loss.
    if (event === 'steal') this.on('resume');
  }

  close(): Promise<void> {
    this.on('close');
    return this.closed!;
  }

  /** Gives the relay that goes on after one that a freeze has stopped, if there is one. */
  async relayAfter(relay: Relay): Promise<Relay | undefined> {
    if (relay.parts.page.state !== 'frozen') return undefined;
    if (relay === this.relay) await new Promise<void>((resolve) => this.waiters.push(resolve));
    return relay === this.relay ? undefined : this.relay;
  }

  private startRelay(previous: unknown, isAfterFreeze: boolean): Relay {
    const relay = new Relay(this.outbox, previous, isAfterFreeze);
    this.outbox.host.countAsWork(relay.storedJobs.listed);
    return relay;
  }

  private async release(stopped: Promise<unknown>): Promise<void> {
    await stopped;
    this.outbox.frozenJobs.suspendAll();
    this.outbox.storage.items.close();
  }
}
