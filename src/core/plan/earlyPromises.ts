// A promise in a step is under way before the step's turn. If it rejects until then, that must not
// count as unhandled: the step is going to fail with it.
import { ignore, isNativePromise, type Fields } from '../input/values.js';

/** Whether an action has a field in which a promise middleware looks for a promise. */
export const mayHoldPromise = (action: Fields): boolean =>
  action.payload instanceof Promise ||
  (action.promise ?? action.then ?? action.AWAIT_MARKER) !== undefined;

export function handleEarlyRejections(step: Fields): void {
  const payload = step.payload as Fields | undefined;
  const named = step.AWAIT_MARKER ? Object.values(Object(payload)) : [];
  // To touch a lazy thenable would start it.
  for (const value of [step, step.promise, payload, payload?.promise, ...named]) {
    if (isNativePromise(value)) value.catch(ignore);
  }
}
