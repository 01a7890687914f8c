import { checkString } from '../../core/input/checks.js';
import { DEV } from '../../core/input/mode.js';
import { build } from '../../core/plan/builder.js';
import type { Scope } from '../../core/plan/scope.js';
import type { BuiltStep } from '../../core/types/steps.js';
import { checkUnusedKey } from '../../diagnostics/warnings.js';
import { abortAll, entriesUnder } from './keys.js';

/**
 * Aborts whatever runs or waits under a key in `latest`, `debounce`, `throttle`, `shared` or
 * `queue`. To abort a named flow, use `flow.cancel(arg)`.
 *
 * @example
 * dispatch(cancel('search'));
 */
export function cancel(key: string): BuiltStep<undefined> {
  checkString(key, 'cancel: key');
  const run = (scope: Scope): void => {
    const entries = entriesUnder(scope, key);
    if (DEV && !entries.length) checkUnusedKey(scope, key);
    const scopes = entries.flatMap((entry) => Array.from(entry.scopes));
    for (const entry of entries) entry.expire?.();
    abortAll(scopes, 'cancelled');
    scope.succeed();
  };
  return build('cancel', undefined, run, key);
}
