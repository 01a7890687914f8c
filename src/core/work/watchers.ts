// The steps of a store that `cancelAll` and `idle` have to tell from all others.
import type { Scope } from '../plan/scope.js';
import { stateOf, type StateKey } from '../plan/state.js';

/** The live watchers. Their children are work of their own, like runs. */
export const WATCHERS: StateKey<Set<Scope>> = 'watchers';

/** While this holds any step, watchers start nothing. */
export const MUTING: StateKey<Set<Scope>> = 'muting';

const createSet = (): Set<Scope> => new Set();

export const membersOf = (scope: Scope, key: StateKey<Set<Scope>>): Set<Scope> =>
  stateOf(scope, key, createSet);

/** Keeps a step in one of these sets until it has ended. */
export function enrol(scope: Scope, key: StateKey<Set<Scope>>): void {
  const all = membersOf(scope, key).add(scope);
  scope.defer(() => all.delete(scope));
}

export const isWatcher = (scope: Scope): boolean => !!stateOf(scope, WATCHERS)?.has(scope);
