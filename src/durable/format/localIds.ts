import { hasOwn, isPlainObject } from '../../core/input/values.js';
import { IdSet, matchesIn, SHORTEST_ID } from './idSet.js';

// A local id is one that the device has made for a new thing. This finds such ids in an argument,
// and puts the server's ids in their place.

export type ServerId = string | number;

/** The server's id for each local id. */
export type ServerIds = Record<string, ServerId>;

export const isLocalId = (value: unknown): value is string =>
  typeof value === 'string' && value.length >= SHORTEST_ID && !/[^\w-]/.test(value);

/** A negative integer of 16 digits stands for the local id with the same text. */
const isLocalNumber = (value: unknown): value is number =>
  Number.isSafeInteger(value) && (value as number) <= -1e15;

export const isServerId = (value: unknown): value is ServerId =>
  typeof value === 'string' ? value !== '' : Number.isFinite(value);

/** Those of the known ids that a value holds: in values and keys, whole or inside a longer text. */
export function idsIn(value: unknown, known: IdSet[]): string[] {
  if (isLocalNumber(value)) value = String(value);
  if (typeof value === 'string') return matchesIn(value, known).map(({ id }) => id);
  const parts: unknown[] = isPlainObject(value) ? Object.entries(value) : [];
  return (Array.isArray(value) ? value : parts).flatMap((part) => idsIn(part, known));
}

/** For `replaceIds`: these ids stay as they are, and so does a shorter id inside one of them. */
export const unchanged = (ids: string[]): ServerIds =>
  Object.fromEntries(ids.map((id) => [id, id]));

/** A value that is just a local id becomes the server's as it is, so it may become a number. */
export function replaceIds(data: unknown, ids: ServerIds): unknown {
  const known = [new IdSet(Object.keys(ids))];
  const replaceIn = (text: string): string => {
    let [result, from] = ['', 0];
    for (const { id, at } of matchesIn(text, known)) {
      result += text.slice(from, at) + ids[id];
      from = at + id.length;
    }
    return result + text.slice(from);
  };
  const replace = (value: unknown): unknown => {
    // A number that is not replaced stays one.
    if (isLocalNumber(value)) return (ids[value] ?? `${value}`) === `${value}` ? value : ids[value];
    if (typeof value === 'string') return hasOwn(ids, value) ? ids[value] : replaceIn(value);
    if (Array.isArray(value)) return value.map(replace);
    if (!isPlainObject(value)) return value;
    // Unlike an assignment, `fromEntries` takes the key `__proto__` as data.
    return Object.fromEntries(replace(Object.entries(value)) as [string, unknown][]);
  };
  return replace(data);
}
