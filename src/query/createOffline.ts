import { checkString } from '../core/input/checks.js';
import { toThunk } from '../core/plan/builder.js';
import { Plan } from '../core/plan/plan.js';
import type { Scope } from '../core/plan/scope.js';
import { changeOf, isHeld, unsentAmong } from './changes.js';
import { type Declaration, declare } from './declaration.js';
import { replaceEndpoints, type Sessions } from './endpoints.js';
import { followOwner } from './followOwner.js';
import { retryJob, type Root, selectIsOffline, selectPending } from './outbox.js';
import { createSelectors } from './selectors.js';
import type { Api, Store } from './toolkit.js';
import type { Offline, OfflineOptions } from './types.js';

function retryStep(declaration: Declaration, jobId: string, arg: unknown): unknown {
  checkString(jobId, 'offline.retry: refused.jobId');
  const run = (scope: Scope): void => {
    const unsent = unsentAmong(selectPending(scope.store.getState() as Root), declaration);
    const held = unsent.find(({ job }) => job.id === jobId && isHeld(job));
    if (!held) return scope.succeed(false);
    if (arg === undefined) return scope.run(retryJob(jobId));
    const next = { ...held.job.arg, arg };
    if (changeOf(held.write, next)?.id !== held.change?.id) delete next.before;
    scope.run(retryJob(jobId, { arg: next }));
  };
  return toThunk(new Plan('retryJob', run, undefined, jobId));
}

/**
 * Makes the named endpoints of an RTK Query API work offline. Writes go through the outbox and show in
 * the cache, and reads fall back on their last answer. Dispatch `offline.start()` once.
 *
 * @example
 * const offline = createOffline(api, {
 *   owner: (state: Root) => state.session.userId,
 *   rows: (kind) => ({ task: kind<Task>().update('editTask', (arg) => arg).list('getTasks') }),
 * });
 */
export function createOffline<
  A extends { reducerPath: string; endpoints: object },
  State,
  Kinds extends string,
>(api: A, options: OfflineOptions<A, State, Kinds>): Offline<A, Kinds>;
export function createOffline(api: unknown, options: unknown): unknown {
  const declaration = declare(api as Api, options as never);
  const sessions: Sessions = new Map();
  replaceEndpoints(declaration, sessions);
  return {
    start: () => (dispatch: Store['dispatch'], getState: Store['getState']) =>
      followOwner(declaration, sessions, { dispatch, getState }),
    retry: (refused: { jobId: string }, arg?: unknown) =>
      retryStep(declaration, refused?.jobId, arg),
    selectIsOffline,
    ...createSelectors(declaration),
  };
}
