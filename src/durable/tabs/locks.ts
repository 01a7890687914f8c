import { ignore } from '../../core/input/values.js';

// Keeps tabs apart with Web Locks. Without them there is taken to be one tab, and every lock is free.

export interface HeldLock {
  /** False if the lock was not free with `ifAvailable`, or was released before it was granted. */
  granted: Promise<boolean>;
  isGranted: boolean;
  release(): void;
}

const FREE: HeldLock = {
  granted: /* @__PURE__ */ Promise.resolve(true),
  isGranted: true,
  release: ignore,
};

/** Node has Web Locks too, but there they would tie together the stores of unrelated users. */
export function findLockManager(): LockManager | undefined {
  const isPageOrWorker = typeof window !== 'undefined' || 'WorkerGlobalScope' in globalThis;
  return isPageOrWorker && typeof navigator !== 'undefined' ? navigator.locks : undefined;
}

export class Locks {
  /** Whether there may be other tabs. */
  areShared: boolean;
  /** Each lock that is held or asked for, and the promise of its release. */
  private open = new Map<HeldLock, Promise<unknown>>();
  private waiting = new Set<HeldLock>();
  private mayWait = true;
  /** The end of the line for `inOrder`. */
  private line: Promise<unknown>;

  /** The line begins with `first`. */
  constructor(
    private manager: LockManager | undefined,
    private prefix: string,
    private fail: (error: unknown) => void,
    first: unknown,
  ) {
    this.areShared = !!manager;
    this.line = Promise.resolve(first);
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
    if (controller) this.waiting.add(lock);
    const options = controller ? { signal: controller.signal } : { ifAvailable };
    const request = this.manager
      .request(this.prefix + name, options, (held) => {
        this.waiting.delete(lock);
        grant((lock.isGranted = !!held));
        return held && released;
      })
      .catch((error) => {
        if (controller?.signal.aborted) return;
        if (Object(error).name !== 'SecurityError') return this.fail(error);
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
    this.waiting.forEach((lock) => lock.release());
  }

  /** Releases all locks at once, and asks for no more. */
  close(): Promise<unknown> {
    this.manager = undefined;
    this.open.forEach((_, lock) => lock.release());
    return Promise.all([this.line, ...Array.from(this.open.values())]);
  }
}
