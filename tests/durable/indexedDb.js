// fake-indexeddb and a localStorage as globals, with switches for what goes wrong in real browsers.
import { IDBDatabase, IDBObjectStore } from 'fake-indexeddb';
import { openDB } from 'idb';
import { JSDOM } from 'jsdom';
import { indexedDbGlobals } from '../harness/indexedDb.js';
import { afterTest, flush } from '../harness/suite.js';

/** fake-indexeddb takes a task for each of its steps. */
export async function letItWork() {
  for (let count = 0; count < 150; count++) await flush();
}

function replace(object, name, wrap) {
  const original = object[name];
  object[name] = wrap(original);
  afterTest(() => (object[name] = original));
}

export function useIndexedDb() {
  const { localStorage } = new JSDOM('', { url: 'http://localhost' }).window;
  const globals = { ...indexedDbGlobals(), localStorage };
  Object.assign(globalThis, globals);
  afterTest(async () => {
    await letItWork();
    for (const name in globals) delete globalThis[name];
  });
  async function use(code) {
    const upgrade = (empty) => empty.createObjectStore('outbox');
    const own = await openDB('redux-orchestra', 1, { upgrade });
    return code(own).finally(() => own.close());
  }
  async function readAll(own) {
    const { store } = own.transaction('outbox');
    const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()]);
    return new Map(keys.map((key, index) => [key, values[index]]));
  }
  const db = {
    factory: globals.indexedDB,
    localStorage,
    /** As in Chromium, every put fails at the quota, and deletes work. */
    isFull: false,
    puts: [],
    bulkReads: [],
    onTransaction() {},
    connections: new Set(),
    entries: () => use(readAll),
    jobKeys: async () => [...(await db.entries()).keys()].filter((key) => key.includes('/outbox/')),
    set: (key, value) => use((own) => own.put('outbox', value, key)),
    delete: (key) => use((own) => own.delete('outbox', key)),
  };
  replace(
    IDBObjectStore.prototype,
    'put',
    (put) =>
      function (value, key) {
        if (db.isFull) throw new DOMException('', 'QuotaExceededError');
        db.puts.push([key, value, this.transaction.durability]);
        return put.call(this, value, key);
      },
  );
  replace(
    IDBObjectStore.prototype,
    'getAll',
    (getAll) =>
      function (range) {
        db.bulkReads.push(getAll.call(this, range));
        return db.bulkReads.at(-1);
      },
  );
  replace(
    IDBDatabase.prototype,
    'transaction',
    (transaction) =>
      function (...args) {
        db.connections.add(this);
        const made = transaction.apply(this, args);
        db.onTransaction(made);
        return made;
      },
  );
  return db;
}
