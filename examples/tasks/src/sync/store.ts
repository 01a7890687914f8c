import { configureStore, createAction, createReducer, isPlain } from '@reduxjs/toolkit';
import { setupListeners } from '@reduxjs/toolkit/query';
import { orchestra, retry } from 'redux-orchestra';
import { outbox, outboxReducer } from 'redux-orchestra/durable';
import type { Session } from '../types';
import { api } from './api';
import { flows, saved } from './rows';

const stored = (key: string) => JSON.parse(localStorage.getItem(key) ?? '{}');
const renewed = createAction<Session>('session/renewed');

const session = createReducer(stored('session') as Session, (builder) => {
  builder
    .addCase(renewed, (_, { payload }) => payload)
    .addMatcher(
      (action) => action.payload?.status === 401,
      ({ user }) => ({ user }),
    );
});

const isSerializable = (value: unknown) => isPlain(value) || value instanceof Blob;
export const store = configureStore({
  reducer: { api: api.reducer, outbox: outboxReducer, saved, session },
  preloadedState: { saved: stored('saved') },
  middleware: (get) =>
    get({ serializableCheck: { isSerializable } }).prepend(orchestra).concat(api.middleware),
});
export type RootState = ReturnType<typeof store.getState>;
setupListeners(store.dispatch);

export const openOutbox = (owner: string) =>
  retry(
    outbox({
      flows,
      owner,
      paused: ({ api, session }: RootState) => !session.token || !api.config.online,
      flush: () => localStorage.setItem('saved', JSON.stringify(store.getState().saved)),
    }),
    { attempts: Infinity },
  );

/** A store serves one user, so no write can leave with another's token. Every tab follows. */
function followSession() {
  const next: Session = stored('session');
  if (next.user === store.getState().session.user) store.dispatch(renewed(next));
  else location.reload();
}
addEventListener('storage', ({ key }) => key === 'session' && followSession());

export function setSession(next: Session) {
  localStorage.setItem('session', JSON.stringify(next));
  followSession();
}
