import { checkFunction, refuse } from '../../core/input/checks.js';
import { type Awaitable, type Fields, ignore } from '../../core/input/values.js';
import type { Deadline } from './deadline.js';
import { asDamagedValue, type Change, type KeyValues } from './keyValues.js';

// The storages that an app may pass: localStorage, AsyncStorage and localforage.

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

export function openStringStorage(storage: OutboxStorage, deadline: Deadline): KeyValues {
  const get = (key: string): Promise<unknown> =>
    deadline.watch(() => storage.getItem(key)).catch(asDamagedValue);
  const change = ([key, value]: Change): Promise<unknown> => {
    if (value === undefined) return deadline.watch(() => storage.removeItem(key));
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    return deadline.watch(() => storage.setItem(key, text), text);
  };
  return {
    keys: () => deadline.watch(() => listerOf(storage as unknown as Fields)!()),
    get: (keys) => Promise.all(keys.map(get)),
    change: (changes) => Promise.all(changes.map(change)),
    close: ignore,
  };
}
