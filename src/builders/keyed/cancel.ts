import { checkString } from '../../core/input/checks.js';
import { build } from '../../core/plan/builder.js';
import type { Scope } from '../../core/plan/scope.js';
import { nodeOf, waitingFor } from '../../core/runtime/stepTree.js';
import type { BuiltStep } from '../../core/types/steps.js';
import { abortAll, entriesUnder } from './keys.js';
import { keyedRunsUnder } from './liveRuns.js';

/**
 * Aborts whatever runs or waits under a key in `latest`, `debounce`, `throttle`, `shared` or
 * `queue`. With `flow.key(arg)`, it also aborts those runs of a named flow that has `key`.
 *
 * @example
 * dispatch(cancel('search'));
 */
export function cancel(key: string): BuiltStep<undefined> {
  checkString(key, 'cancel: key');
  const run = (scope: Scope): void => {
    const entries = entriesUnder(scope, key);
    const around = waitingFor([nodeOf(scope)]);
    const flows = keyedRunsUnder(scope, key).filter((flow) => !around.has(nodeOf(flow)));
    const scopes = entries.flatMap((entry) => Array.from(entry.scopes));
    for (const entry of entries) entry.expire?.();
    abortAll(scopes.concat(flows), 'cancelled');
    scope.succeed();
  };
  return build('cancel', undefined, run, key);
}
