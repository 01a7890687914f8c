// What a callback that makes a step has returned: that step, or the promise of an `async` function.
import { refuse } from '../../core/input/checks.js';
import { DEV } from '../../core/input/mode.js';
import { type Fields, isAction, isThenable } from '../../core/input/values.js';
import { handleEarlyRejections } from '../../core/plan/earlyPromises.js';
import { isGroup } from '../../core/plan/group.js';
import { become, prepareIn } from '../../core/plan/operations.js';
import { Plan, Trait } from '../../core/plan/plan.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';
import { awaitPromise } from '../../core/redux/perform.js';
import { checkAsyncResult } from '../../diagnostics/warnings.js';

/** The promise's value is the result. It is never run, since data may look like an action or an array of steps. */
function awaitResult(scope: Scope, promise: PromiseLike<unknown>, builder: string): void {
  awaitPromise(scope, promise, (value) => {
    const entries = [value].flat(2);
    if (entries.some((entry) => typeof entry === 'function' || isGroup(entry))) {
      refuse(
        `${builder}: the value of an async callback`,
        'a result',
        value,
        'Use task(async ({ dispatch }) => …) to dispatch a step after an await.',
      );
    }
    if (DEV) checkAsyncResult(scope, entries, builder);
    scope.succeed(value);
  });
}

/** Checks what a callback of `builder` has returned, and gives the step to run for it. */
export function prepareReturned(scope: Scope, returned: unknown, builder: string): Prepared {
  if (!isThenable(returned) || isAction(returned))
    return prepareIn(scope, returned, `${builder}: the returned step`);
  handleEarlyRejections(returned as unknown as Fields);
  return new Plan('callback', (own) => awaitResult(own, returned, builder)).with(Trait.Unnamed);
}

/** Like `prepareReturned`, and it hands this step's place to that step. */
export function becomeReturned(scope: Scope, returned: unknown, builder: string): void {
  become(scope, prepareReturned(scope, returned, builder));
}
