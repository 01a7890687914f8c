import * as fake from 'fake-indexeddb';

/** The globals of an empty IndexedDB, as `fake-indexeddb/auto` sets them. */
export const indexedDbGlobals = () => ({
  ...Object.fromEntries(Object.entries(fake).filter(([name]) => name.startsWith('IDB'))),
  indexedDB: new fake.IDBFactory(),
});
