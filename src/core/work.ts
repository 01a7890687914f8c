// A store's work is its live runs, and the steps that its watchers have started.
import type { Frame } from './frame.js';
import type { Runtime } from './runtime.js';
import type { Scope, Slot } from './scope.js';
import { waitingFor } from './tree.js';
import { watchersOf } from './watchers.js';

/**
 * Is asked of a run or a watcher's step. `onlyWatches`: it waits for nothing but watchers.
 * `isAsking`: it waits for the other work itself, so waiting for it would never end.
 */
type WorkTest = (work: Scope, onlyWatches: boolean, isAsking: boolean) => unknown;

/** The steps that wait for the store's other work, each with the code that has another look. */
const ASKERS: Slot<Map<Frame, (isSettled: boolean) => void>> = 'askers';

function onlyWatches(unit: Frame, watchers: Set<Scope>): boolean {
  const frames = new Set([unit]);
  for (const frame of frames) {
    if (frame.status) return false;
    if (watchers.has(frame)) continue;
    const { leader } = frame;
    if (frame.busy || frame.waits || !(frame.lastChild || leader)) return false;
    // Work that is met again either has two callers here, or waits for itself in a circle.
    if (leader && frames.has(leader) && waitingFor(frame).has(leader)) return false;
    if (leader) frames.add(leader);
    for (let child = frame.lastChild; child; child = child.older) frames.add(child);
  }
  return true;
}

/**
 * Whether the test holds for any work but the run, or the watcher's step, that the scope is in. The
 * newest is asked first.
 */
export function someWork(scope: Scope, test: WorkTest): boolean {
  const { root } = (scope as Frame).store;
  const watchers = watchersOf(scope);
  const own = waitingFor(scope as Frame);
  const asking = new Set<Frame>();
  scope.find(ASKERS)?.forEach((_, asker) => {
    if (asker.status) return;
    waitingFor(asker, ({ parent }) => watchers.has(parent!)).forEach((frame) => asking.add(frame));
  });

  const parents = Array.from(watchers).reverse().concat(root) as Frame[];
  return parents.some((parent) => {
    for (let frame = parent.lastChild; frame; frame = frame.older) {
      // A run that a thunk has returned is part of the work around that thunk.
      if (own.has(frame) || frame.followers?.size) continue;
      const watches = !frame.status && onlyWatches(frame, watchers);
      if (!(watches && parent === root) && test(frame, watches, asking.has(frame))) return true;
    }
    return false;
  });
}

/**
 * Calls `look` now and whenever the store's work may have changed, until
 * the scope stops. `isSettled` is false while what has just happened may still set off more work.
 */
export function followWork(scope: Scope, look: (isSettled: boolean) => void): void {
  const { store } = scope as Frame;
  const askers = scope.find(ASKERS, () => new Map());
  askers.set(scope as Frame, look);
  store.onProgress ??= lookLater(store, askers);
  scope.defer(() => {
    askers.delete(scope as Frame);
    if (!askers.size) store.onProgress = undefined;
  });
  look(!store.relay || store.relay.isAtRest);
}

/** Looks in each microtask that follows a change, so that a run's `then` has had its turn. */
function lookLater(store: Runtime, askers: Map<Frame, (isSettled: boolean) => void>): () => void {
  let changes = 0;
  const lookAll = (): void => {
    const isSettled = changes === 1;
    changes = 0;
    if (!isSettled) onProgress();
    const seen = changes;
    if (store.onProgress === onProgress)
      askers.forEach((look) => look(isSettled && changes === seen));
  };
  const onProgress = (): void => void (changes++ || Promise.resolve().then(lookAll));
  return onProgress;
}
