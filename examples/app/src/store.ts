import { combineSlices, configureStore, miniSerializeError } from '@reduxjs/toolkit';
import { createOrchestra, statusReducer } from 'redux-orchestra';
import { outboxReducer } from 'redux-orchestra/durable';
import { checkout } from './Checkout';
import { dashboard } from './Dashboard';
import { live } from './Live';
import { openOutbox, receipts } from './Outbox';
import { places } from './Places';
import { search } from './Search';
import { session, signedOut, signIn, signOut, signOutClicked } from './session';
import { observer } from './Timeline';
import { upload } from './Upload';

const orchestra = createOrchestra({ observer, serializeError: miniSerializeError });

const slices = combineSlices(
  { orchestra: statusReducer, outbox: outboxReducer },
  places,
  dashboard,
  search,
  upload,
  checkout,
  live,
  receipts,
  session,
);

export type RootState = ReturnType<typeof slices>;

export const store = configureStore({
  reducer: (state: RootState | undefined, action) =>
    slices(signedOut.match(action) ? undefined : state, action),
  middleware: (get) => get().prepend(orchestra),
});

export type AppDispatch = typeof store.dispatch;

declare module 'redux-orchestra' {
  interface Register {
    state: RootState;
  }
}

store.dispatch(signIn);
store.dispatch(signOut);
if (store.getState().session === 'signedIn') store.dispatch(openOutbox);

// Every tab follows. It has to undo its own work and close its outbox, or it would go on sending.
addEventListener('storage', ({ key, newValue }) => {
  if (key !== 'signedOut') return;
  if (newValue === 'true') store.dispatch(signOutClicked());
  else location.reload();
});
