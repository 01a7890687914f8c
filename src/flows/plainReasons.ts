// Makes the errors that `settled` has recorded plain, in the result of a named flow.
import { REJECTIONS } from '../builders/compose/rejections.js';
import { isPlainObject, type Fields } from '../core/input/values.js';
import { withFields } from '../core/input/withFields.js';
import type { Scope } from '../core/plan/scope.js';
import { stateOf } from '../core/plan/state.js';

/** Data can be nested without end. The result of `settled` lies no deeper than its flow. */
const MAX_DEPTH = 600;

/**
 * Is called as a flow starts, and gives the function for its result. That copies only the way to each
 * error, and does not look at all unless a `settled` has recorded one meanwhile.
 */
export function followRejections(
  scope: Scope,
  serialize: (error: unknown) => unknown,
): (result: unknown) => unknown {
  const before = stateOf(scope, REJECTIONS)?.results;
  return (result) => {
    const rejections = stateOf(scope, REJECTIONS);
    if (!rejections || rejections.results === before) return result;
    const done = new Map<unknown, unknown>();
    const visit = (value: unknown, depth: number): unknown => {
      if (depth > MAX_DEPTH || !(Array.isArray(value) || isPlainObject(value))) return value;
      if (done.has(value)) return done.get(value);
      if (rejections.entries.has(value))
        return { ...value, reason: serialize((value as Fields).reason) };
      done.set(value, value);
      const changed = Object.entries(value)
        .map(([key, part]): [string, unknown] => [key, visit(part, depth + 1)])
        .filter(([key, part]) => !Object.is(part, (value as Fields)[key]));
      if (!changed.length) return value;
      const copy = Array.isArray(value)
        ? Object.assign(value.slice(), Object.fromEntries(changed))
        : withFields(value, changed);
      done.set(value, copy);
      return copy;
    };
    return visit(result, 0);
  };
}
