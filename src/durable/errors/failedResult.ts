import { isPlainObject } from '../../core/input/values.js';

// Many clients return a failure in place of throwing it. Taken as a result, it would lose the write.

/** The error that a stage's result stands for, if it is a failure. Only its top is looked at. */
export function failureIn(result: unknown): unknown {
  if (typeof result === 'string' && /^\s*<(!doctype html|html)/i.test(result)) {
    return new TypeError(
      'redux-orchestra: a stage has given an HTML page. If that is its true result, return { html }.',
    );
  }
  const { error, ok, headers } = Object(result);
  const isFailedResponse = ok === false && !!headers && !isPlainObject(result);
  return error || isFailedResponse ? result : undefined;
}
