// The live runs of each named flow, for `flow.cancel` and `cancel`.
import type { Scope } from '../../core/plan/scope.js';
import { stateOf, type StateKey } from '../../core/plan/state.js';
import { abortAll } from './keys.js';

/** By the flow's name, then by status key. */
const LIVE_RUNS: StateKey<Map<string, Map<string, Set<Scope>>>> = 'liveRuns';

export function addLiveRun(scope: Scope, name: string, key: string): void {
  const byName = stateOf(scope, LIVE_RUNS, () => new Map());
  const byKey = byName.get(name) ?? new Map<string, Set<Scope>>();
  const runs = byKey.get(key) ?? new Set();
  byName.set(name, byKey.set(key, runs.add(scope)));
  scope.defer(() => {
    runs.delete(scope);
    if (!runs.size) byKey.delete(key);
    if (!byKey.size) byName.delete(name);
  });
}

/** The runs under a status key. A flow without `options.key` has its name as the key, and is left out. */
export const keyedRunsUnder = (scope: Scope, key: string): Scope[] =>
  Array.from(stateOf(scope, LIVE_RUNS) ?? []).flatMap(([name, byKey]) =>
    Array.from((name !== key && byKey.get(key)) || []),
  );

/** Without a key, it aborts all the runs of the flow. */
export function cancelLiveRuns(scope: Scope, name: string, key: string | undefined): void {
  const byKey = stateOf(scope, LIVE_RUNS)?.get(name);
  const sets = key === undefined ? Array.from(byKey?.values() ?? []) : [byKey?.get(key) ?? []];
  abortAll(
    sets.flatMap((runs) => Array.from(runs)),
    'cancelled',
  );
  scope.succeed();
}
