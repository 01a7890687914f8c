import { hasOwn } from './values.js';

/** A copy with more fields. After Babel's loose mode, a spread loses a key named `__proto__`. */
export function withFields<T>(
  object: Record<string, T> = {},
  fields: [string, T][],
): Record<string, T> {
  if (hasOwn(object, '__proto__') || fields.some(([key]) => key === '__proto__')) {
    return Object.fromEntries(Object.entries(object).concat(fields));
  }
  // This way is four times as fast.
  return { ...object, ...Object.fromEntries(fields) };
}
