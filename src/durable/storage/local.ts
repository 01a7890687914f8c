import { copyData } from '../format/copyData.js';

// localStorage, as the default storage's stand-in. It may be missing, forbidden or full.

function tryLocal<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export const local = {
  keys: (): string[] => tryLocal(Object.keys) ?? [],
  get: (key: string): string | undefined => tryLocal((items) => items.getItem(key)) ?? undefined,
  remove: (key: string): void => tryLocal((items) => items.removeItem(key)),
  /** Says whether it has worked. It does not for a value with a file. */
  set: (key: string, value: unknown): boolean =>
    !!tryLocal((items) => {
      items.setItem(key, JSON.stringify(copyData(value, key, false, Infinity)));
      return true;
    }),
};
