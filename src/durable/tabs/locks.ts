import { ignore } from '../../core/input/values.js';
import { createId } from '../format/keys.js';

// Keeps tabs apart with Web Locks. Without them there is taken to be one tab, and every lock is free.
//
// Another tab may steal this tab's locks, if it has been silent for ten seconds. For that, each tab
// holds two more: `lease/<id>`, which is stolen with the rest, and `tab/<id>`, which never is.

export interface HeldLock {
  /** False if the lock was not free with `ifAvailable`, or was released before it was granted. */
  granted: Promise<boolean>;
  isGranted: boolean;
  release(): void;
}

export interface LockEvents {
  fail(error: unknown): void;
  /** This tab has begun to wait for a lock. */
  onWait(): void;
  onStolen(): void;
}

const FREE: HeldLock = {
  granted: /* @__PURE__ */ Promise.resolve(true),
  isGranted: true,
  release: ignore,
};

/** For so many ms after a tab has seen that it has its lease, nobody can have stolen that. */
const LEASE_IS_SURE = 5000;

/** Node has Web Locks too, but there they would tie together the stores of unrelated users. */
export function findLockManager(): LockManager | undefined {
  const isPageOrWorker = typeof window !== 'undefined' || 'WorkerGlobalScope' in globalThis;
  return isPageOrWorker && typeof navigator !== 'undefined' ? navigator.locks : undefined;
}

export class Locks {
  readonly tabId = createId();
  /** Whether there may be other tabs. */
  areShared: boolean;
  /** The name of each lock that this tab waits for. */
  readonly waiting = new Map<HeldLock, string>();
  /** Each lock that is held or asked for, and the promise of its release. */
  private open = new Map<HeldLock, Promise<unknown>>();
  private mayWait = true;
  /** The end of the line for `inOrder`. */
  private line: Promise<unknown>;
  private leaseSeenAt = Date.now();
  private leaseCheck: Promise<void> | undefined = undefined;

  /** The line begins with `first`. */
  constructor(
    private manager: LockManager | undefined,
    private prefix: string,
    private events: LockEvents,
    first: unknown,
  ) {
    this.areShared = !!manager;
    this.line = Promise.resolve(first);
    this.lock(`lease/${this.tabId}`, true);
    this.lock(`tab/${this.tabId}`, true);
  }

  /** Asks for a lock. With `ifAvailable`, it does not wait for another tab to release it. */
  lock(name: string, ifAvailable = !this.mayWait): HeldLock {
    if (!this.manager) return FREE;
    const controller = ifAvailable ? undefined : new AbortController();
    let grant!: (isGranted: boolean) => void;
    let letGo!: () => void;
    const released = new Promise<void>((resolve) => (letGo = resolve));
    const lock: HeldLock = {
      granted: new Promise((resolve) => (grant = resolve)),
      isGranted: false,
      release: () => {
        letGo();
        if (this.waiting.delete(lock)) controller!.abort();
      },
    };
    if (controller) {
      this.waiting.set(lock, name);
      this.events.onWait();
    }
    const options = controller ? { signal: controller.signal } : { ifAvailable };
    const request = this.manager
      .request(this.prefix + name, options, (held) => {
        this.waiting.delete(lock);
        grant((lock.isGranted = !!held));
        return held && released;
      })
      .catch((error) => {
        const { name: errorName } = Object(error);
        if (controller?.signal.aborted) return;
        if (errorName === 'AbortError') return this.manager && this.events.onStolen();
        if (errorName !== 'SecurityError') return this.events.fail(error);
        // Web Locks are denied, as in a sandboxed frame.
        this.manager = undefined;
        this.areShared = false;
        this.waiting.delete(lock);
        grant((lock.isGranted = true));
      })
      .then(() => {
        grant(false);
        this.open.delete(lock);
      });
    this.open.set(lock, request);
    return lock;
  }

  /**
   * A tab that wakes runs its timers before it hears that its locks are stolen. So it awaits this
   * before it stores or sends. There is no promise if it has lately seen that it has them.
   */
  checkLease(): Promise<void> | undefined {
    const now = Date.now();
    if (!this.manager || Math.abs(now - this.leaseSeenAt) < LEASE_IS_SURE) return undefined;
    const isOwn = (names: string[]): boolean =>
      names.includes(`tab/${this.tabId}`) && names.includes(`lease/${this.tabId}`);
    return (this.leaseCheck ??= this.byHolder().then((holders) => {
      this.leaseCheck = undefined;
      this.leaseSeenAt = now;
      if (this.manager && !holders.some(isOwn)) this.events.onStolen();
    }));
  }

  /** The names of the owner's locks that are held, in one list for each page or worker. */
  async byHolder(): Promise<string[][]> {
    const { held = [] } = (await this.manager?.query()) ?? {};
    const holders = new Map<unknown, string[]>();
    for (const { name = '', clientId } of held) {
      if (!name.startsWith(this.prefix)) continue;
      if (!holders.has(clientId)) holders.set(clientId, []);
      holders.get(clientId)!.push(name.slice(this.prefix.length));
    }
    return Array.from(holders.values());
  }

  /** Takes a lock from its holder, and leaves it to the next tab that waits. */
  steal(name: string): void {
    this.manager?.request(this.prefix + name, { steal: true }, ignore).catch(ignore);
  }

  /** Runs code once all that this tab has given to `inOrder` or `exclusively` before has ended. */
  inOrder<T>(code: () => T | Promise<T>): Promise<T> {
    const result = this.line.then(code);
    this.line = result.catch(ignore);
    return result;
  }

  /** Runs code while no other code that was given to this runs, in any tab. */
  exclusively<T>(code: () => Promise<T>): Promise<T> {
    return this.inOrder(async () => {
      const lock = this.lock('all');
      await lock.granted;
      return code().finally(lock.release);
    });
  }

  /** Gives up every wait for a lock, now and from now on. The locks that are held stay so. */
  stopWaiting(): void {
    this.mayWait = false;
    this.waiting.forEach((_, lock) => lock.release());
  }

  /**
   * The browser may grant a lock just as it freezes the page, which then cannot release it. This
   * request meets the same fate, and a `tab/` lock with no lease lets other tabs steal the rest.
   */
  onFreeze(): void {
    this.manager?.request(`${this.prefix}tab/${createId()}`, {}, ignore).catch(ignore);
  }

  /** Releases all locks at once, and asks for no more. */
  close(): Promise<unknown> {
    this.manager = undefined;
    this.open.forEach((_, lock) => lock.release());
    return Promise.all([this.line, ...Array.from(this.open.values())]);
  }
}
