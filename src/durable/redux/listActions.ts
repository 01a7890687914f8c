import { listen } from '../../core/listen/actionBus.js';
import { dispatchFor } from '../../core/plan/operations.js';
import type { Scope } from '../../core/plan/scope.js';
import type { ListUpdate, OutboxHost } from '../model/contracts.js';
import { isMounted, LISTING, selectIsOutboxOpen, selectPending } from './outboxReducer.js';
import { reportOrPrint } from './steps.js';

// How a change of the list of jobs reaches `outboxReducer`: by itself, or with a job's action.

export interface JobAction {
  type: string;
  meta: object;
}

/** Dispatches an update by itself. What a reducer or a subscriber throws is only reported. */
function updateList(scope: Scope, payload: ListUpdate): void {
  try {
    dispatchFor(scope, { type: LISTING, payload });
  } catch (error) {
    reportOrPrint(scope, error);
  }
}

export function createListHost(scope: Scope): Pick<OutboxHost, 'hasList' | 'updateList'> {
  // The state may have been preloaded with an old list.
  const state = scope.store.getState() as never;
  if (isMounted(state) && (selectPending(state).length || selectIsOutboxOpen(state)))
    updateList(scope, { reset: true });
  return {
    hasList: () => isMounted(scope.store.getState()),
    updateList: (update) => updateList(scope, update),
  };
}

/** Calls `restore` when an action has taken the list of an open outbox away, as a reset of the root state does. */
export function onLostList(scope: Scope, restore: () => void): void {
  const isListed = (state: unknown): boolean =>
    isMounted(state) && selectIsOutboxOpen(state as never);
  listen(scope, {
    test: ({ type }, store, before) =>
      type !== LISTING && isListed(before) && !isListed(store.getState()),
    hear: restore,
    isLasting: true,
    name: 'the outbox',
  });
}

/** Lets a job's action carry an update, so that the app's state and the list change in one go. */
export function dispatchWithUpdate(scope: Scope, action: JobAction, update?: ListUpdate): void {
  if (update) action.meta = { ...action.meta, outbox: { ...update, type: action.type } };
  try {
    dispatchFor(scope, action);
  } catch (error) {
    // A reducer that throws on a job's end must not keep the job listed.
    if (update?.remove) updateList(scope, update);
    throw error;
  }
}
