// The entries in which `settled` has recorded an error, so that a named flow can make those errors
// plain without touching data that only looks like them.
import type { Scope } from '../../core/plan/scope.js';
import { stateOf, type StateKey } from '../../core/plan/state.js';

export interface Rejections {
  entries: WeakSet<object>;
  /** How many results with such entries there have been. */
  results: number;
}

export const REJECTIONS: StateKey<Rejections> = 'rejections';

export function noteRejections(scope: Scope, results: PromiseSettledResult<unknown>[]): void {
  const rejected = results.filter(({ status }) => status === 'rejected');
  if (!rejected.length) return;
  const all = stateOf(scope, REJECTIONS, () => ({ entries: new WeakSet(), results: 0 }));
  all.results++;
  for (const entry of rejected) all.entries.add(entry);
}
