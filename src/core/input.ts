import { DEV } from './mode.js';
import type { UnknownAction } from './types.js';

export type Fields = Record<string, unknown>;

function describe(value: unknown): string {
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === 'string') return `"${value}"`;
  if (typeof value === 'function') return 'a function';
  if (typeof (value as Fields | undefined)?.then === 'function') return 'a promise';
  return value && typeof value === 'object' ? 'an object' : String(value);
}

/** Throws the one kind of error that all bad input gets. */
export function refuse(place: string, expected: string, value: unknown, fix = ''): never {
  throw new TypeError(
    DEV
      ? `redux-orchestra: ${place} must be ${expected}, but is ${describe(value)}. ${fix}`.trim()
      : `redux-orchestra: ${place}`,
  );
}

export function checkFunction(value: unknown, place: string): void {
  if (typeof value !== 'function') refuse(place, 'a function', value);
}

/** `what` says what the map holds, as in "type to handler". */
export function checkMap(value: unknown, place: string, what: string): asserts value is object {
  if (!value || typeof value !== 'object') refuse(place, `a map of ${what}`, value);
}

export function checkString(value: unknown, place: string): void {
  if (typeof value !== 'string') refuse(place, 'a string', value);
}

export function checkBoolean(value: unknown, place: string): void {
  if (typeof value !== 'boolean') refuse(place, 'a boolean', value);
}

export function checkTime(value: unknown, place: string): void {
  if (!(typeof value === 'number' && value >= 0)) refuse(place, '0 or more milliseconds', value);
}

export function checkCount(value: unknown, place: string): void {
  if (!(typeof value === 'number' && value >= 1 && Math.floor(value) === value)) {
    refuse(place, 'a whole number from 1 up, or Infinity', value);
  }
}

/** A check for each known option, or `null` where any value will do. */
export type OptionChecks = Record<string, ((value: unknown, place: string) => void) | null>;

export function checkOptions(options: unknown, place: string, checks: OptionChecks): void {
  if (!options || typeof options !== 'object' || Array.isArray(options)) {
    refuse(place, 'an object', options);
  }
  for (const name in options) {
    const check = checks[name];
    if (check === undefined || name in Object.prototype) {
      refuse(`a key of ${place}`, `one of ${Object.keys(checks).join(', ')}`, name);
    }
    const value = (options as Fields)[name];
    if (check && value !== undefined) check(value, `${place}.${name}`);
  }
}

/** Whether a value can be an action's type. Redux 4 takes symbols and numbers too. */
export function isType(value: unknown): value is string {
  return typeof value === 'string' || typeof value === 'symbol' || typeof value === 'number';
}

/** The action type that a value is or, for an action creator, stands for. */
export function typeOf(value: unknown): string | undefined {
  if (typeof value === 'function') {
    value = (value as { type?: unknown }).type ?? (hasOwn(value, 'toString') && value.toString());
  }
  return isType(value) ? value : undefined;
}

/** Whether a dispatched value is meant for the reducer. */
export function isAction(value: unknown): value is UnknownAction {
  return typeof value === 'object' && (value as Fields | null)?.type !== undefined;
}

export function hasOwn(object: object, key: PropertyKey): boolean {
  return Object.prototype.hasOwnProperty.call(object, key);
}

/** The entries of a `Map`, or of an object whose keys may be symbols. */
export function entriesOf(map: object): [unknown, unknown][] {
  if (map instanceof Map) return Array.from(map);
  return Reflect.ownKeys(map)
    .filter((key) => Object.prototype.propertyIsEnumerable.call(map, key))
    .map((key) => [key, (map as Record<PropertyKey, unknown>)[key]]);
}

/** An object literal, of this realm or another. */
export function isPlainObject(value: unknown): value is Fields {
  if (typeof value !== 'object' || !value) return false;
  const prototype = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

/** Tells a step from whatever else a function that is called for its effect may return. */
export function isStep(value: unknown): boolean {
  return (
    typeof value === 'function' ||
    Array.isArray(value) ||
    (isPlainObject(value) && ('type' in value || 'types' in value))
  );
}
