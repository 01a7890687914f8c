import { createAction, createSlice } from '@reduxjs/toolkit';
import { cancelAll, task, watch } from 'redux-orchestra';
import { openOutbox } from './Outbox';

export const signInClicked = createAction('session/signInClicked');
export const signOutClicked = createAction('session/signOutClicked');
export const signedOut = createAction('session/signedOut');

/** The state says whether the user is signed in. */
export const session = createSlice({
  name: 'session',
  initialState: localStorage.getItem('signedOut') !== 'true',
  reducers: {},
  extraReducers: (builder) => {
    builder.addCase(signInClicked, () => true).addCase(signedOut, () => false);
  },
});

const remember = (isSignedOut: boolean) =>
  task(() => localStorage.setItem('signedOut', `${isSignedOut}`));

// Every tab has to close its outbox, or it would go on sending.
addEventListener('storage', ({ key }) => key === 'signedOut' && location.reload());

/** The state is reset only after all work has stopped, and all undos have run. */
export const signOut = watch(signOutClicked, () => [cancelAll(), remember(true), signedOut()]);
export const signIn = watch(signInClicked, () => [remember(false), openOutbox]);
