import { createStore, promisifyRequest, type UseStore } from 'idb-keyval';

import { DATABASE, OBJECT_STORE } from '../format/keys.js';
import type { Deadline } from './deadline.js';
import { asDamagedValue, type Change, isFull, type KeyValues } from './keyValues.js';

// IndexedDB, through one connection that is opened again when it breaks.

/** From about so many keys on, it is faster to read the whole store than to ask for each. */
const MANY_KEYS = 200;

/** Makes the requests of a transaction, and gives the function that reads their results. */
type Requests<T> = (items: IDBObjectStore) => () => T;

interface Write {
  changes: Change[];
  mayWrite: (() => boolean) | undefined;
  resolve(done: Promise<unknown>): void;
}

function complete<T>(items: IDBObjectStore, request: Requests<T>): Promise<T> {
  const { transaction } = items;
  let readResults;
  try {
    readResults = request(items);
  } catch (error) {
    transaction.abort();
    throw error;
  }
  // Without this, the commit waits for the page's next turn of the event loop, which a frozen page does not run.
  // A read gets none, since Chromium would then complete it before a large value is ready.
  if (transaction.mode === 'readwrite') transaction.commit?.();
  const done = promisifyRequest(transaction);
  // At the `error` event the transaction's error is still null. It has one at the `abort` that follows.
  transaction.onerror = null;
  return done.then(readResults);
}

const getEach =
  (keys: string[]): Requests<unknown[]> =>
  (items) => {
    const requests = keys.map((key) => items.get(key));
    return () => requests.map(({ result }) => result);
  };

const getFromAll =
  (keys: string[]): Requests<unknown[]> =>
  (items) => {
    const [allKeys, allValues] = [items.getAllKeys(), items.getAll()];
    return () => {
      const values = allValues.result;
      const byKey = new Map(allKeys.result.map((key, index) => [key, values[index]]));
      return keys.map((key) => byKey.get(key));
    };
  };

export class IndexedDb implements KeyValues {
  private connection: { use: UseStore; db?: IDBDatabase } | undefined = undefined;
  private isClosed = false;
  /** The writes that wait for the next microtask, to share a transaction. */
  private writes: Write[] = [];
  private reads = new Set<IDBTransaction>();

  constructor(private deadline: Deadline) {
    if (typeof indexedDB === 'undefined') {
      throw new TypeError(
        'redux-orchestra: outbox() found no IndexedDB. Pass options.storage: AsyncStorage, localforage or localStorage.',
      );
    }
  }

  keys(): Promise<unknown[]> {
    return this.transact('readonly', (items) => {
      const request = items.getAllKeys();
      return () => request.result;
    });
  }

  async get(keys: string[]): Promise<unknown[]> {
    if (!keys.length) return [];
    try {
      return await this.transact(
        'readonly',
        (keys.length < MANY_KEYS ? getEach : getFromAll)(keys),
      );
    } catch (error) {
      const damaged = asDamagedValue(error);
      if (keys.length === 1) return [damaged];
      return (await Promise.all(keys.map((key) => this.get([key])))).flat();
    }
  }

  change(changes: Change[], mayWrite?: () => boolean): Promise<unknown> {
    if (!this.writes.length) void Promise.resolve().then(() => this.writeTogether());
    return new Promise((resolve) => this.writes.push({ changes, mayWrite, resolve }));
  }

  abortReads(): void {
    this.reads.forEach((transaction) => {
      try {
        transaction.abort();
      } catch {
        // It has just finished.
      }
    });
  }

  close(): void {
    this.isClosed = true;
    this.disconnect();
  }

  /** If the shared transaction fails, as at the quota, each write gets a chance of its own. */
  private writeTogether(): void {
    const writes = this.writes.splice(0);
    const together = this.write(writes);
    for (const write of writes)
      write.resolve(writes.length > 1 ? together.catch(() => this.write([write])) : together);
  }

  private write(writes: Write[]): Promise<unknown> {
    const request: Requests<unknown> = (items) => {
      for (const { changes, mayWrite } of writes) {
        for (const [key, value] of !mayWrite || mayWrite() ? changes : []) {
          if (value === undefined) items.delete(key);
          else items.put(value, key);
        }
      }
      return () => undefined;
    };
    return this.transact(
      'readwrite',
      request,
      writes.map(({ changes }) => changes),
    );
  }

  /** Safari drops connections, often with no `close` event. So a failure gets a second try on a new one. */
  private transact<T>(
    mode: IDBTransactionMode,
    request: Requests<T>,
    written?: unknown,
  ): Promise<T> {
    const tryTwice = (): Promise<T> =>
      this.tryOnce(mode, request).catch((error) => {
        if (isFull(error) || this.deadline.failure) throw error;
        return this.tryOnce(mode, request);
      });
    return this.deadline.watch(tryTwice, written);
  }

  private async tryOnce<T>(mode: IDBTransactionMode, request: Requests<T>): Promise<T> {
    const connection = (this.connection ??= { use: createStore(DATABASE, OBJECT_STORE) });
    try {
      return await connection.use(mode, (items) => {
        connection.db = items.transaction.db;
        connection.db.onversionchange = () => this.disconnect(connection);
        // The database has opened too late. By now, the job may be another tab's.
        if (this.deadline.failure) throw this.deadline.failure;
        const { transaction } = items;
        if (mode === 'readonly') this.reads.add(transaction);
        return complete(items, request).finally(() => this.reads.delete(transaction));
      });
    } catch (error) {
      if (!isFull(error)) this.disconnect(connection);
      throw error;
    } finally {
      if (this.isClosed) this.disconnect(connection);
    }
  }

  private disconnect(connection = this.connection): void {
    connection?.db?.close();
    if (this.connection === connection) this.connection = undefined;
  }
}
