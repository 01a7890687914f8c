import { hasOwn, isPlainObject } from '../../core/input/values.js';

// A local id is one that the device has made for a new thing. This finds such ids in an argument,
// and puts the server's ids in their place.

export type ServerId = string | number;

/** The server's id for each local id. */
export type ServerIds = Record<string, ServerId>;

const CANDIDATES = /[\w-]{16,}/g;

export const isLocalId = (value: unknown): value is string =>
  typeof value === 'string' && /^[\w-]{16,}$/.test(value);

export const isServerId = (value: unknown): value is ServerId =>
  typeof value === 'string' ? value !== '' : Number.isFinite(value);

/** The words that could be local ids: in values and keys, whole or inside a longer text. */
export function candidateIdsIn(value: unknown): string[] {
  if (typeof value === 'string') return value.match(CANDIDATES) ?? [];
  if (Array.isArray(value)) return value.flatMap(candidateIdsIn);
  return isPlainObject(value) ? candidateIdsIn(Object.entries(value)) : [];
}

/** A value that is just a local id becomes the server's as it is, so it may become a number. */
export function replaceIds(value: unknown, ids: ServerIds | undefined): unknown {
  if (!ids) return value;
  if (typeof value === 'string') {
    if (hasOwn(ids, value)) return ids[value];
    return value.replace(CANDIDATES, (id) => (hasOwn(ids, id) ? String(ids[id]) : id));
  }
  if (Array.isArray(value)) return value.map((part) => replaceIds(part, ids));
  if (!isPlainObject(value)) return value;
  // Unlike an assignment, `fromEntries` takes the key `__proto__` as data.
  return Object.fromEntries(replaceIds(Object.entries(value), ids) as [string, unknown][]);
}
