// Lets `cancelAll` and `idle` look at the store's work again whenever it may have changed.
import type { Scheduler } from '../kernel/scheduler.js';
import type { Scope } from '../plan/scope.js';
import { stateOf, type StateKey } from '../plan/state.js';
import { isAtRest } from '../redux/runtime.js';
import { frameOfScope, type Frame } from '../runtime/frame.js';
import { OtherWork } from './otherWork.js';
import { StoreWork } from './storeWork.js';

type Look = (changed: Frame[], isSettled: boolean) => void;

/** The steps that wait for the store's other work. */
const ASKERS: StateKey<Map<Frame, Look>> = 'askers';
const WORK: StateKey<StoreWork> = 'work';

/**
 * Calls `look` now and after each change, until the step stops. `isSettled` is false while what has
 * just happened may still set off more work.
 */
export function followWork(
  scope: Scope,
  look: (work: OtherWork, isSettled: boolean) => void,
): void {
  const asker = frameOfScope(scope);
  const { scheduler, root, slots } = asker.store;
  const askers = stateOf(scope, ASKERS, () => new Map());
  const all = stateOf(scope, WORK, () => new StoreWork(root, askers));
  const work = new OtherWork(asker, all);
  const lookAgain: Look = (changed, isSettled) => {
    if (scope.status) return;
    work.update(changed);
    look(work, isSettled);
  };
  askers.set(asker, lookAgain);
  scheduler.onProgress ??= lookLater(scheduler, askers, all);
  scope.onStop(() => all.forget());
  scope.defer(() => {
    askers.delete(asker);
    if (askers.size) return;
    scheduler.onProgress = undefined;
    slots.delete(WORK);
  });
  all.forget();
  lookAgain([], isAtRest(scope));
}

/** Looks in each microtask that follows a change, so that a run's `then` has had its turn. */
function lookLater(
  scheduler: Scheduler,
  askers: Map<Frame, Look>,
  work: StoreWork,
): (job: object) => void {
  let changed: Frame[] = [];
  let reasonsToLook = 0;
  const schedule = (): void => void (reasonsToLook++ || Promise.resolve().then(lookAll));
  const lookAll = (): void => {
    const seen = changed;
    // With more than one reason, something else has happened since this look was asked for.
    const isSettled = reasonsToLook === 1;
    changed = [];
    reasonsToLook = 0;
    if (!isSettled) schedule();
    if (scheduler.onProgress !== onProgress) return;
    work.forget();
    askers.forEach((look) => look(seen, isSettled && !changed.length));
  };
  const onProgress = (job: object): void => {
    changed.push(job as Frame);
    work.forget();
    schedule();
  };
  return onProgress;
}
