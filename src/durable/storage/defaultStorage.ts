// The default storage is IndexedDB. But a browser may drop what a closing page writes there, so a job
// that is made at that moment goes to localStorage, and moves over with its next write.
import { createStore, del, get, keys, set } from 'idb-keyval';

import { ignore } from '../../core/input/values.js';
import { copyData } from '../format/copyData.js';
import { DATABASE, OBJECT_STORE } from '../format/keys.js';

export interface KeyValues {
  keys(): Promise<readonly unknown[]>;
  /** Gives `undefined` or `null` for a key that is not there. */
  get(key: string): Promise<unknown>;
  /** `isLeaving` says that the page may be gone after this task. */
  set(key: string, value: unknown, isLeaving?: boolean): Promise<unknown>;
  remove(key: string): Promise<unknown>;
  close?(): void;
}

/** Gives `undefined` where localStorage is missing, forbidden or full. */
function tryLocal<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function openDefaultStorage(): KeyValues {
  if (typeof indexedDB === 'undefined') {
    throw new TypeError(
      'redux-orchestra: outbox() found no IndexedDB. Pass options.storage: AsyncStorage, localforage or localStorage.',
    );
  }
  const store = createStore(DATABASE, OBJECT_STORE);
  const removeLocal = (key: string): void => tryLocal((local) => local.removeItem(key));
  return {
    keys: async () => Array.from(new Set((await keys(store)).concat(tryLocal(Object.keys) ?? []))),
    get: async (key) => (await get(key, store)) ?? tryLocal((local) => local.getItem(key)),
    async set(key, value, isLeaving) {
      const setLocal = (local: Storage): boolean => {
        // This throws for a job with a file, which only IndexedDB can hold.
        local.setItem(key, JSON.stringify(copyData(value, key, false)));
        return true;
      };
      if (isLeaving && tryLocal(setLocal)) return;
      await set(key, value, store);
      removeLocal(key);
    },
    async remove(key) {
      removeLocal(key);
      await del(key, store);
    },
    close: () => void store('readonly', (items) => items.transaction.db.close()).catch(ignore),
  };
}
