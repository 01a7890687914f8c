import { type Fields, hasOwn, isPlainObject } from '../core/input/values.js';

/** Arrays and plain objects are compared by what they hold, so that an argument may be written inline. */
export function isSameArg(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  const areAlike = Array.isArray(a) ? Array.isArray(b) : isPlainObject(a) && isPlainObject(b);
  if (!areAlike) return false;
  const [first, second] = [a, b] as Fields[];
  const keys = Object.keys(first);
  return (
    keys.length === Object.keys(second).length &&
    keys.every((key) => hasOwn(second, key) && isSameArg(first[key], second[key]))
  );
}
