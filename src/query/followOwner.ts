import { watch } from '../builders/listening/watch.js';
import { ignore } from '../core/input/values.js';
import type { Run } from '../core/types/steps.js';
import type { Declaration } from './declaration.js';
import type { Sessions } from './endpoints.js';
import { type Root, selectServerIds } from './outbox.js';
import { Session } from './session.js';
import { Cache, type Store } from './toolkit.js';

/** Gives the store a session for whoever its owner is. Gives the function that ends that. */
export function followOwner(
  declaration: Declaration,
  sessions: Sessions,
  store: Store,
): () => void {
  const { getState } = store;
  // It throws if `outboxReducer` is not mounted.
  selectServerIds(getState() as Root);
  if (sessions.has(getState))
    throw new TypeError(
      'redux-orchestra: offline.start() runs in this store already. End that one first.',
    );
  const readOwner = (): string | undefined => declaration.owner(getState())?.toString();
  let owner = readOwner();
  let session: Session | undefined;
  const begin = (): void => {
    if (owner !== undefined)
      sessions.set(getState, (session = new Session(declaration, owner, store)));
  };

  const onOtherOwner = (): void => {
    sessions.delete(getState);
    if (owner === undefined) return session?.signOut();
    if (session && session.state !== 'closed') session.close(true);
    else new Cache(declaration.api, store).reset();
    begin();
  };
  const watcher = store.dispatch(
    watch('*', (action) => {
      if (owner === (owner = readOwner())) session?.hear(action);
      else onOtherOwner();
    }),
  ) as Run<unknown>;
  watcher.catch(ignore);
  begin();
  return () => {
    watcher.abort();
    sessions.delete(getState);
    session?.close(session.state === 'leaving');
  };
}
