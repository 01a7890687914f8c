import { toThunk } from '../core/builder.js';
import { Plan } from '../core/plan.js';
import type { Scope } from '../core/scope.js';
import type { BuiltStep } from '../core/types.js';
import { enrol, HUSHING } from '../core/watchers.js';
import { followWork, someWork } from '../core/work.js';
import { abortAll, entriesOf } from './keys.js';

// Work that answers its abort with new work would never let this end. Watchers can be told to stop
// that. Other code cannot.
const SWEEPS_UNTIL_HUSH = 100;
const MAX_SWEEPS = 10_000;

function runCancelAll(scope: Scope): void {
  let sweeps = 0;
  followWork(scope, (isSettled) => {
    if (scope.status) return;
    const running: Scope[] = [];
    someWork(scope, (work) => void (work.status || running.push(work)));
    if (running.length) {
      if (++sweeps === SWEEPS_UNTIL_HUSH) enrol(scope, HUSHING);
      if (sweeps < MAX_SWEEPS) return abortAll(running.reverse(), 'cancelled');
      scope.fail(
        new RangeError(
          `redux-orchestra: cancelAll() still finds new work after ${MAX_SWEEPS} tries. Does something restart a flow when it is aborted?`,
        ),
      );
    } else if (isSettled && !someWork(scope, (_work, _watches, isAsking) => !isAsking)) {
      // A throttle's window would otherwise keep its timer, and skip the next user's first call.
      for (const entries of entriesOf(scope)) {
        entries.forEach((entry) => entry.scopes.size || entry.expire?.());
      }
      scope.succeed();
    }
  });
}

/**
 * Aborts all other work in the store, and waits for its cleanup. Watchers go on listening.
 *
 * @example
 * dispatch([cancelAll(), signedOut()]);
 */
export function cancelAll(): BuiltStep<undefined> {
  return toThunk(new Plan('cancelAll', runCancelAll));
}
