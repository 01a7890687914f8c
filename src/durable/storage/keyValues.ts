// The one shape that IndexedDB and the storages of strings are given, and what their errors mean.

/** Sets a key or, without a value, removes it. */
export type Change = [key: string, value?: unknown];

export interface WriteOptions {
  /** IndexedDB may make the write later, and asks this then. */
  mayWrite?: () => boolean;
  /** The write brings an argument that is stored nowhere else, so IndexedDB waits for the disk. */
  hasNewArg?: boolean;
}

export interface KeyValues {
  keys(): Promise<readonly unknown[]>;
  /** Gives `undefined` or `null` for a key that is not there. */
  get(keys: string[]): Promise<unknown[]>;
  /** IndexedDB makes all of the changes or none. */
  change(changes: Change[], options?: WriteOptions): Promise<unknown>;
  close(): void;
}

const describe = (error: unknown): string => `${Object(error).name} ${Object(error).message}`;

/** Browsers speak of a quota, and AsyncStorage passes on SQLite's "database or disk is full". */
export const isFull = (error: unknown): boolean => /quota|is full/i.test(describe(error));

/**
 * Turns the error for one value that can never be read into a value that no decoder takes. Android's
 * AsyncStorage has it for an item of over 2 MB, and Chromium for a large value whose file is gone.
 */
export function asDamagedValue(error: unknown): string {
  if (/CursorWindow|NotReadableError|large IndexedDB value/.test(describe(error))) return 'damaged';
  throw error;
}
