import { ignore } from '../../core/input/values.js';
import { Deadline } from './deadline.js';
import { DefaultRecords } from './defaultRecords.js';
import { IdStore } from './idStore.js';
import { IndexedDb } from './indexedDb.js';
import type { KeyValues } from './keyValues.js';
import { Records } from './records.js';
import { openStringStorage, type OutboxStorage } from './stringStorage.js';

/** All that an outbox stores for one owner. */
export interface OwnerStorage {
  items: KeyValues;
  records: Records;
  ids: IdStore;
}

interface Options {
  /** The app's `storage` option. */
  given: OutboxStorage | undefined;
  owner: string;
  /** See `Records`. It outlasts the outbox. */
  rejected: Set<string>;
  report(error: unknown): void;
  /** Is told when the storage has stopped responding. */
  fail(error: unknown): void;
}

export function openStorage(options: Options): OwnerStorage {
  const { given, owner, rejected } = options;
  const reported = new Set<string>();
  const onDamage = (key: string): void => {
    if (reported.has(key)) return;
    reported.add(key);
    const error = new Error(`redux-orchestra: what is stored under "${key}" is damaged.`);
    options.report(Object.assign(error, { key }));
  };
  // The late response may be for the write of a job that has been rejected since.
  const removeRejected = (): void => {
    if (!rejected.size) return;
    const { items, records } = openStorage({ ...options, fail: ignore });
    void records.removeLeftovers().then(ignore, ignore).then(items.close.bind(items));
  };
  const deadline = new Deadline('the storage', options.fail, removeRejected);
  const items = given ? openStringStorage(given, deadline) : new IndexedDb(deadline);
  return {
    items,
    records: given
      ? new Records(items, owner, rejected)
      : new DefaultRecords(items, owner, rejected, onDamage),
    ids: new IdStore(items, owner, onDamage),
  };
}
