// The local ids that this entry makes: negative integers of 16 digits. The last two are the index of
// the row's kind, since a server may give rows of two kinds the same id.
import { hasOwn, isPlainObject } from '../core/input/values.js';
import { randomText, replaceIds, type ServerIds } from './outbox.js';

const OURS = /-\d{16}(?!\d)/g;

/** Its first 14 digits stay below 9e13, so that the whole is a safe integer. */
export function createLocalId(kindIndex: number): number {
  const random = parseInt(randomText(1), 36) * 2 ** 20 + (parseInt(randomText(1), 36) % 2 ** 20);
  return -((1e13 + (random % 8e13)) * 100 + kindIndex);
}

export const kindIndexOf = (localId: string): number => Number(localId.slice(-2));

/** The ids of that shape in any argument, whether or not an outbox knows them. */
export function ourIdsIn(value: unknown, seen = new Set<unknown>()): string[] {
  if (typeof value === 'string' || typeof value === 'number') return `${value}`.match(OURS) ?? [];
  if (seen.has(value) || !(Array.isArray(value) || isPlainObject(value))) return [];
  seen.add(value);
  return Object.values(value).flatMap((part) => ourIdsIn(part, seen));
}

export const isOurId = (id: string): boolean => ourIdsIn(id)[0] === id;

/** A row's id as text: the server's, if it is a local id that has got one. */
export const resolveId = (id: unknown, ids: ServerIds): string =>
  String(hasOwn(ids, id as string) ? ids[id as string] : id);

/** An argument with no known local id of ours stays the very same, whatever it holds. */
export function withServerIds(arg: unknown, ids: ServerIds): unknown {
  const known = ourIdsIn(arg).filter((id) => id in ids);
  return known.length ? replaceIds(arg, Object.fromEntries(known.map((id) => [id, ids[id]]))) : arg;
}
