import type { Scope } from './scope.js';
import { stateOf, type StateKey } from './state.js';

declare const process: { env: { NODE_ENV?: string } };

const WARNED: StateKey<Set<string>> = 'warned';

/** Node, and bundlers that know no export conditions, load this build in production too. */
function isProduction(): boolean {
  try {
    return process.env.NODE_ENV === 'production';
  } catch {
    return false;
  }
}

/** Warns of a mistake in a function, once for each piece of code in each store. */
export function warn(scope: Scope, culprit: unknown, message: string): void {
  if (isProduction()) return;
  const warned = stateOf(scope, WARNED, () => new Set<string>());
  const text = `redux-orchestra: ${message}\n${String(culprit).slice(0, 200)}`;
  if (!warned.has(text)) console.warn(text);
  warned.add(text);
}
