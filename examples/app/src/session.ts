import { createAction, createSlice } from '@reduxjs/toolkit';
import { cancelAll, ensure, task, watch } from 'redux-orchestra';
import { openOutbox } from './Outbox';

export const signInClicked = createAction('session/signInClicked');
export const signOutClicked = createAction('session/signOutClicked');
export const signedOut = createAction('session/signedOut');

type Session = 'signedIn' | 'signingOut' | 'signedOut';

export const session = createSlice({
  name: 'session',
  initialState: (localStorage.getItem('signedOut') === 'true'
    ? 'signedOut'
    : 'signedIn') as Session,
  reducers: {},
  extraReducers: (builder) => {
    builder
      .addCase(signInClicked, () => 'signedIn')
      .addCase(signOutClicked, () => 'signingOut')
      .addCase(signedOut, () => 'signedOut');
  },
});

const remember = (isSignedOut: boolean) =>
  task(() => localStorage.setItem('signedOut', `${isSignedOut}`));

/** It is noted first, so that it holds over a reload. The state is reset once all undos have run. */
export const signOut = watch(signOutClicked, () =>
  ensure(remember(true), () => [cancelAll(), signedOut()]),
);
export const signIn = watch(signInClicked, () => [remember(false), openOutbox]);
