import { abortOf, Status, valueOf } from '../kernel/outcome.js';
import type { Scope } from './scope.js';

/** Gives a signal that fires when the step fails or is aborted or, with `always`, however it stops. */
export function signalOf(scope: Scope, always?: boolean): AbortSignal {
  const controller = new AbortController();
  scope.onStop((value, status) => {
    if (always || status >= Status.Aborted) {
      controller.abort(valueOf(Status.Aborted, abortOf(status, value)));
    }
  });
  return controller.signal;
}
