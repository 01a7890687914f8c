import { ignore } from '../../core/input/values.js';

// Keeps tabs apart with Web Locks, and tells them of each other's jobs. Without Web Locks there is
// taken to be one tab, and every lock is free.

export interface HeldLock {
  /** False if the lock was not free with `ifAvailable`, or was released before it was granted. */
  granted: Promise<boolean>;
  release(): void;
}

const FREE: HeldLock = { granted: /* @__PURE__ */ Promise.resolve(true), release: ignore };

export class Tabs {
  private locks = typeof navigator === 'undefined' ? undefined : navigator.locks;
  readonly mayBeSeveral = !!this.locks;
  /** Each lock that is held or asked for, and the promise of its release. */
  private open = new Map<HeldLock, Promise<unknown>>();
  private channel: BroadcastChannel | undefined;
  /** The end of the line for `exclusively`. */
  private line: Promise<unknown>;

  /** `hear` is told of each job that another tab has stored or steered. The line begins with `first`. */
  constructor(
    private prefix: string,
    hear: (id: string) => void,
    private fail: (error: unknown) => void,
    first: unknown,
  ) {
    this.line = Promise.resolve(first);
    this.channel = this.openChannel();
    if (this.channel) this.channel.onmessage = ({ data }) => (data as string[]).forEach(hear);
  }

  /** Web Locks alone would never tell an idle tab of a later tab's jobs. */
  private openChannel(): BroadcastChannel | undefined {
    if (!this.mayBeSeveral || typeof BroadcastChannel === 'undefined') return undefined;
    return new BroadcastChannel(this.prefix);
  }

  tell(ids: string[]): void {
    const channel = this.channel ?? this.openChannel();
    channel?.postMessage(ids);
    if (!this.channel) channel?.close();
  }

  /** Asks for a lock. With `ifAvailable`, it does not wait for another tab to release it. */
  lock(name: string, ifAvailable?: boolean): HeldLock {
    if (!this.locks) return FREE;
    const controller = new AbortController();
    const { signal } = controller;
    const released = new Promise((resolve) => (signal.onabort = resolve));
    let grant!: (isGranted: boolean) => void;
    const lock: HeldLock = {
      granted: new Promise((resolve) => (grant = resolve)),
      release: () => controller.abort(),
    };
    const request = this.locks
      .request(this.prefix + name, ifAvailable ? { ifAvailable } : { signal }, (held) => {
        grant(!!held);
        return held && released;
      })
      .catch((error) => signal.aborted || this.fail(error))
      .then(() => {
        grant(false);
        this.open.delete(lock);
      });
    this.open.set(lock, request);
    return lock;
  }

  /** Runs code while no other code that was given to this runs, in any tab. */
  exclusively<T>(code: () => Promise<T>): Promise<T> {
    const result = this.line.then(async () => {
      const lock = this.lock('all');
      await lock.granted;
      return code().finally(lock.release);
    });
    this.line = result.catch(ignore);
    return result;
  }

  /** Releases all locks at once, and asks for no more. */
  close(): Promise<unknown> {
    this.channel?.close();
    this.locks = this.channel = undefined;
    this.open.forEach((_, lock) => lock.release());
    return Promise.all([this.line, ...Array.from(this.open.values())]);
  }
}
