import type { Scope, Slot } from './scope.js';

/** The live steps whose children are work of their own, like runs. */
export const WATCHERS: Slot<Set<Scope>> = 'watchers';

/** While this holds any step, watchers start nothing. */
export const HUSHING: Slot<Set<Scope>> = 'hushing';

const createSet = (): Set<Scope> => new Set();

export const hushersOf = (scope: Scope): Set<Scope> => scope.find(HUSHING, createSet);

export const watchersOf = (scope: Scope): Set<Scope> => scope.find(WATCHERS, createSet);

/** Keeps a step in one of the store's sets until it has ended. */
export function enrol(scope: Scope, slot: Slot<Set<Scope>>): void {
  const all = scope.find(slot, createSet).add(scope);
  scope.defer(() => all.delete(scope));
}
