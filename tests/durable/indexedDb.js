// fake-indexeddb and a localStorage as globals, with switches for what goes wrong in real browsers.
import { IDBDatabase, IDBFactory, IDBObjectStore } from 'fake-indexeddb';
import { createStore, del, entries, set } from 'idb-keyval';
import { JSDOM } from 'jsdom';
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
  const factory = new IDBFactory();
  const { localStorage } = new JSDOM('', { url: 'http://localhost' }).window;
  Object.assign(globalThis, { indexedDB: factory, localStorage });
  afterTest(async () => {
    await letItWork();
    delete globalThis.indexedDB;
    delete globalThis.localStorage;
  });
  const own = createStore('redux-orchestra', 'outbox');
  const db = {
    factory,
    localStorage,
    /** As in Chromium, every put fails at the quota, and deletes work. */
    isFull: false,
    puts: [],
    transactions: [],
    connections: new Set(),
    entries: async () => new Map(await entries(own)),
    jobKeys: async () => [...(await db.entries()).keys()].filter((key) => key.includes('/outbox/')),
    set: (key, value) => set(key, value, own),
    delete: (key) => del(key, own),
  };
  replace(
    IDBObjectStore.prototype,
    'put',
    (put) =>
      function (value, key) {
        if (db.isFull) throw new DOMException('', 'QuotaExceededError');
        db.puts.push([key, value]);
        return put.call(this, value, key);
      },
  );
  replace(
    IDBDatabase.prototype,
    'transaction',
    (transaction) =>
      function (...args) {
        db.connections.add(this);
        const made = transaction.apply(this, args);
        db.transactions.push(made);
        return made;
      },
  );
  return db;
}
