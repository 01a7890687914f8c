import { type IDBPDatabase, type IDBPObjectStore, openDB } from 'idb';

import { ignore } from '../../core/input/values.js';
import { DATABASE, OBJECT_STORE } from '../format/keys.js';
import { onPageEvent } from '../tabs/pageEvents.js';
import type { Deadline } from './deadline.js';
import { asDamagedValue, type Change, isFull } from './keyValues.js';
import type { KeyValues, WriteOptions } from './keyValues.js';

// IndexedDB, through one connection that is opened again when it breaks.

/** From about so many keys on, it is faster to read their whole range than to ask for each. */
const MANY_KEYS = 200;

type Transaction = Pick<IDBTransaction, 'abort'>;
type ReadableStore = IDBPObjectStore<unknown, [typeof OBJECT_STORE], typeof OBJECT_STORE>;

interface Write extends WriteOptions {
  changes: Change[];
  resolve(done: Promise<unknown>): void;
}

/** The keys have to share a prefix, or the range would take in other owners' values. */
async function getRange(store: ReadableStore, keys: string[]): Promise<unknown[]> {
  const sorted = keys.slice().sort();
  const range = IDBKeyRange.bound(sorted[0], sorted[sorted.length - 1]);
  const [found, values] = await Promise.all([store.getAllKeys(range), store.getAll(range)]);
  const byKey = new Map(found.map((key, index) => [key, values[index]]));
  return keys.map((key) => byKey.get(key));
}

function abort(transaction: Transaction): void {
  try {
    transaction.abort();
  } catch {
    // It has finished already.
  }
}

async function applyWrites(db: IDBPDatabase, writes: Write[]): Promise<void> {
  const durability = writes.some(({ hasNewArg }) => hasNewArg) ? 'strict' : 'default';
  const transaction = db.transaction(OBJECT_STORE, 'readwrite', { durability });
  const { store, done } = transaction;
  const requests: Promise<unknown>[] = [];
  try {
    for (const { changes, mayWrite } of writes) {
      for (const [key, value] of !mayWrite || mayWrite() ? changes : [])
        requests.push(value === undefined ? store.delete(key) : store.put(value, key));
    }
    // Without this, the commit waits for the page's next turn of the event loop, which a frozen page does not run.
    transaction.commit?.();
    await Promise.all([...requests, done]);
  } catch (error) {
    for (const request of [...requests, done]) request.catch(ignore);
    abort(transaction);
    // At the quota, the requests only say that they were aborted.
    throw transaction.error ?? error;
  }
}

export class IndexedDb implements KeyValues {
  private connection: Promise<IDBPDatabase> | undefined = undefined;
  private isClosed = false;
  /** The writes that wait for the next microtask, to share a transaction. */
  private writes: Write[] = [];
  private reads = new Set<Transaction>();
  /** It exists from when the page is frozen or left until it runs again. */
  private awake: Promise<void> | undefined = undefined;
  private stopListening: (() => void)[];

  constructor(private deadline: Deadline) {
    if (typeof indexedDB === 'undefined') {
      throw new TypeError(
        'redux-orchestra: outbox() found no IndexedDB. Pass options.storage: AsyncStorage, localforage or localStorage.',
      );
    }
    this.stopListening = (['freeze', 'pagehide'] as const).map((type) =>
      onPageEvent(type, () => this.putOffReads()),
    );
  }

  keys(): Promise<unknown[]> {
    return this.read((store) => store.getAllKeys());
  }

  async get(keys: string[]): Promise<unknown[]> {
    if (!keys.length) return [];
    try {
      return await this.read((store) =>
        keys.length < MANY_KEYS
          ? Promise.all(keys.map((key) => store.get(key)))
          : getRange(store, keys),
      );
    } catch (error) {
      const damaged = asDamagedValue(error);
      if (keys.length === 1) return [damaged];
      return (await Promise.all(keys.map((key) => this.get([key])))).flat();
    }
  }

  change(changes: Change[], options?: WriteOptions): Promise<unknown> {
    if (!this.writes.length) void Promise.resolve().then(() => this.writeTogether());
    return new Promise((resolve) => this.writes.push({ ...options, changes, resolve }));
  }

  close(): void {
    this.isClosed = true;
    for (const stop of this.stopListening) stop();
    this.disconnect(this.connection);
  }

  /** A read gets no `commit()`, since Chromium would then complete it before a large value is ready. */
  private read<T>(request: (store: ReadableStore) => Promise<T>): Promise<T> {
    const readFrom = async (db: IDBPDatabase): Promise<T> => {
      if (this.awake) await this.awake;
      const transaction = db.transaction(OBJECT_STORE);
      transaction.done.catch(ignore);
      this.reads.add(transaction);
      try {
        return await request(transaction.store);
      } catch (error) {
        const wasPutOff = !this.reads.has(transaction);
        if (wasPutOff) return readFrom(db);
        throw error;
      } finally {
        this.reads.delete(transaction);
      }
    };
    return this.use(readFrom);
  }

  /**
   * A stopped page cannot finish a read, and an open read holds up every other tab's writes. A page
   * still runs some callbacks after its last event, but no timer. So new reads wait for a timer.
   */
  private putOffReads(): void {
    this.reads.forEach(abort);
    this.reads.clear();
    this.awake ??= new Promise((resolve) => setTimeout(resolve)).then(() => {
      this.awake = undefined;
    });
  }

  /** If the shared transaction fails, as at the quota, each write gets a chance of its own. */
  private writeTogether(): void {
    const writes = this.writes.splice(0);
    const together = this.write(writes);
    for (const write of writes)
      write.resolve(writes.length > 1 ? together.catch(() => this.write([write])) : together);
  }

  private write(writes: Write[]): Promise<void> {
    const written = writes.map(({ changes }) => changes);
    return this.use((db) => applyWrites(db, writes), written);
  }

  /** Safari drops connections, often with no `close` event. So a failure gets a second try on a new one. */
  private use<T>(operation: (db: IDBPDatabase) => Promise<T>, written?: unknown): Promise<T> {
    const tryTwice = (): Promise<T> =>
      this.tryOnce(operation).catch((error) => {
        if (isFull(error) || this.deadline.failure) throw error;
        return this.tryOnce(operation);
      });
    return this.deadline.watch(tryTwice, written);
  }

  private async tryOnce<T>(operation: (db: IDBPDatabase) => Promise<T>): Promise<T> {
    const connection = (this.connection ??= this.connect());
    try {
      const db = await connection;
      // The database has opened too late. By now, the job may be another tab's.
      if (this.deadline.failure) throw this.deadline.failure;
      return await operation(db);
    } catch (error) {
      if (!isFull(error)) this.disconnect(connection);
      throw error;
    } finally {
      if (this.isClosed) this.disconnect(connection);
    }
  }

  private connect(): Promise<IDBPDatabase> {
    const connection: Promise<IDBPDatabase> = openDB(DATABASE, undefined, {
      upgrade: (db) => db.createObjectStore(OBJECT_STORE),
      blocking: () => this.disconnect(connection),
    });
    return connection;
  }

  private disconnect(connection: Promise<IDBPDatabase> | undefined): void {
    void connection?.then((db) => db.close(), ignore);
    if (this.connection === connection) this.connection = undefined;
  }
}
