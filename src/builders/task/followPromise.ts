import { ignore } from '../../core/input/values.js';
import { Status, type Then } from '../../core/kernel/outcome.js';
import type { Scope } from '../../core/plan/scope.js';

// A pending promise keeps its callbacks, and all that they refer to, perhaps for the life of the page.

/** It is a function of its own, since the closures of one function share their variables. */
function forward(promise: Promise<unknown>, listener: { then: Then }): void {
  promise.then(
    (value) => listener.then(value, Status.Succeeded),
    (error) => listener.then(error, Status.Failed),
  );
}

/** Tells `then` how a promise settles. Once the step has completed, the promise no longer holds it. */
export function followPromise(scope: Scope, promise: Promise<unknown>, then: Then): void {
  const listener = { then };
  scope.defer(() => (listener.then = ignore));
  forward(promise, listener);
}
