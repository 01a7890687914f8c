import { combineSlices, configureStore, isPlain } from '@reduxjs/toolkit';
import { setupListeners } from '@reduxjs/toolkit/query';
import { orchestra, watch } from 'redux-orchestra';
import { outboxReducer } from 'redux-orchestra/durable';
import { api, refetchAll } from './api';
import { failures } from './failures';
import { offline } from './offline';
import { session, sessionChanged, storedSession } from './session';

const isSerializable = (value: unknown) => isPlain(value) || value instanceof Blob;

export const store = configureStore({
  reducer: combineSlices(api, session, failures, { outbox: outboxReducer }),
  middleware: (get) =>
    get({ serializableCheck: { isSerializable } }).prepend(orchestra).concat(api.middleware),
});
export type RootState = ReturnType<typeof store.getState>;

setupListeners(store.dispatch);
store.dispatch(offline.start());
store.dispatch(watch(sessionChanged, refetchAll));

// Every tab follows a sign-in or a sign-out.
addEventListener('storage', ({ key }) => {
  if (key === 'session') store.dispatch(sessionChanged(storedSession()));
});
