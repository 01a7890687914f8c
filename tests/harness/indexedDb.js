import * as fake from 'fake-indexeddb';

// The classes stay, since idb still needs them when it closes a connection after a test.
for (const [name, value] of Object.entries(fake))
  if (name.startsWith('IDB')) globalThis[name] = value;

/** The global of an empty IndexedDB. */
export const indexedDbGlobals = () => ({ indexedDB: new fake.IDBFactory() });
