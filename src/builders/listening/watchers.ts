// What a store knows of its watchers, for `idle` and `cancelAll`.
import { hasTrait, Trait } from '../../core/plan/plan.js';
import type { InStore, Scope } from '../../core/plan/scope.js';
import { stateOf, type StateKey } from '../../core/plan/state.js';
import type { StepNode } from '../../core/runtime/stepTree.js';

/** The live watchers. Each step that a watcher starts counts as work of its own, as a run does. */
export const WATCHERS: StateKey<Set<Scope>> = 'watchers';

/** While this holds any step, watchers start nothing. */
export const MUTING: StateKey<Set<Scope>> = 'muting';

const createSet = (): Set<Scope> => new Set();

export const membersOf = (step: InStore, key: StateKey<Set<Scope>>): Set<Scope> =>
  stateOf(step, key, createSet);

/** Keeps a step in one of these sets until it has ended. */
export function enrol(scope: Scope, key: StateKey<Set<Scope>>): void {
  const all = membersOf(scope, key).add(scope);
  scope.defer(() => all.delete(scope));
}

export const isWatcher = ({ plan }: StepNode): boolean => hasTrait(plan, Trait.Supervises);
