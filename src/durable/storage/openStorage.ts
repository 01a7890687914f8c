import { checkFunction, refuse } from '../../core/input/checks.js';
import type { Awaitable, Fields } from '../../core/input/values.js';
import { type KeyValues, openDefaultStorage } from './defaultStorage.js';

// Gives localStorage, AsyncStorage and localforage the shape of the default storage.

interface Items {
  getItem(key: string): unknown;
  setItem(key: string, value: string): unknown;
  removeItem(key: string): unknown;
}

/** A storage of strings that can list its keys, as AsyncStorage, localforage or `localStorage` do. */
export type OutboxStorage = Items &
  (
    | { getAllKeys(): Awaitable<readonly string[]> }
    | { keys(): Awaitable<readonly string[]> }
    | { key(index: number): string | null; readonly length: number }
  );

/** It goes by what is a function, since `localStorage.keys` is the item of that name. */
function listerOf(storage: Fields): (() => Awaitable<readonly unknown[]>) | undefined {
  const [getAllKeys, keys, key] = ['getAllKeys', 'keys', 'key'].map((name) => {
    const method = storage[name];
    return typeof method === 'function' ? method.bind(storage) : undefined;
  });
  const byIndex = (): unknown[] =>
    Array.from({ length: storage.length as number }, (_, index) => key(index));
  return getAllKeys ?? keys ?? (key && typeof storage.length === 'number' ? byIndex : undefined);
}

export function checkStorage(value: unknown, place: string): void {
  const storage = Object(value) as Fields;
  for (const name of ['getItem', 'setItem', 'removeItem'])
    checkFunction(storage[name], `${place}.${name}`);
  if (listerOf(storage)) return;
  refuse(
    place,
    'a storage that can list its keys',
    value,
    "redux-persist's cannot. Pass localStorage, localforage or AsyncStorage itself, or leave the option out.",
  );
}

export function openStorage(storage: OutboxStorage | undefined): KeyValues {
  if (!storage) return openDefaultStorage();
  return {
    keys: async () => listerOf(storage as unknown as Fields)!(),
    get: async (key) => storage.getItem(key),
    set: async (key, value) =>
      storage.setItem(key, typeof value === 'string' ? value : JSON.stringify(value)),
    remove: async (key) => storage.removeItem(key),
  };
}
