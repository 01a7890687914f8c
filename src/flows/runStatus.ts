import { dispatchFor, reportLost } from '../core/plan/operations.js';
import type { Scope } from '../core/plan/scope.js';
import { type StateKey, stateOf } from '../core/plan/state.js';
import { type StatusChange, storedPhase } from './status.js';

// Works out the status of a key from the runs that share it.

/** The runs under one key. They are counted here, since stored state could not be trusted. */
interface Runs {
  started: number;
  live: number;
  /** End actions that are on their way. A run that starts in answer to one finds this record. */
  ending: number;
  /** The outcome that stands once none is live, and the number of the run that had it. */
  decided?: { number: number; change: StatusChange };
}

/**
 * Ends a run with an outcome. `send` dispatches the end action, with the status that the key then
 * has. If that throws, `changeOnThrow` may give another outcome.
 */
export type EndRun = (
  change: StatusChange,
  send: (current: StatusChange) => void,
  changeOnThrow?: (error: unknown) => StatusChange,
) => void;

const LIVE: StateKey<Map<string, Runs>> = 'live';

/** A run that was stopped says nothing of how the work went. */
const isWeak = ({ phase }: StatusChange): boolean => phase === 'aborted' || phase === 'idle';

/** The newest run decides. If that was stopped, the newest of those that end after it does. */
function decide(runs: Runs, number: number, change: StatusChange): void {
  const { decided } = runs;
  const isOpen = !decided || isWeak(decided.change) || number === runs.started;
  if (isOpen || (number >= decided.number && !isWeak(change))) runs.decided = { number, change };
}

/** Counts a new run under a key, which is pending from now on. */
export function beginRun(scope: Scope, key: string): EndRun {
  const { getState } = scope.store;
  const all = stateOf(scope, LIVE, () => new Map<string, Runs>());
  const runs = all.get(key) ?? { started: 0, live: 0, ending: 0 };
  const number = ++runs.started;
  const current = (): StatusChange =>
    runs.live ? { key, phase: 'pending' } : runs.decided!.change;
  all.set(key, runs);
  runs.live++;

  // An action's status is fixed before the reducer gets it. It may be out of date by then, or lost.
  const correct = (): void => {
    const stored = storedPhase(getState(), key);
    if (!stored || stored === 'idle' || stored === current().phase) return;
    try {
      dispatchFor(scope, { type: 'orchestra/status', meta: { orchestra: current() } });
    } catch (error) {
      reportLost(scope, error);
    }
  };

  return (change, send, changeOnThrow) => {
    if (storedPhase(getState(), key) === 'idle') runs.decided = undefined;
    decide(runs, number, change);
    runs.live--;
    runs.ending++;
    try {
      send(current());
    } catch (error) {
      if (changeOnThrow) decide(runs, number, changeOnThrow(error));
      throw error;
    } finally {
      correct();
      if (!--runs.ending && !runs.live) all.delete(key);
    }
  };
}
