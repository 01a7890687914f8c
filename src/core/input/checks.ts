// Checks of what users pass, and the one kind of error that they throw.
import { DEV } from './mode.js';
import { isThenable, type Fields } from './values.js';

function describe(value: unknown): string {
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === 'string') return `"${value}"`;
  if (typeof value === 'function') return 'a function';
  if (isThenable(value)) return 'a promise';
  return value && typeof value === 'object' ? 'an object' : String(value);
}

/** Throws the one kind of error that all bad input gets. */
export function refuse(place: string, expected: string, value: unknown, fix?: string): never {
  throw new TypeError(
    DEV
      ? `redux-orchestra: ${place} must be ${expected}, but is ${describe(value)}. ${fix ?? ''}`.trim()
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

/** Gives the time to wait. A negative one counts as 0, since times are often computed. */
export function checkTime(value: unknown, place: string): number {
  if (typeof value !== 'number' || Number.isNaN(value))
    refuse(place, '0 or more milliseconds', value);
  return Math.max(value, 0);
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
