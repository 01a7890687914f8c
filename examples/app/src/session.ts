import { createAction } from '@reduxjs/toolkit';
import { cancelAll, watch } from 'redux-orchestra';

export const signOutClicked = createAction('session/signOutClicked');
export const signedOut = createAction('session/signedOut');

/** The state is reset only after all work has stopped, and all undos have run. */
export const session = watch(signOutClicked, () => [cancelAll(), signedOut()]);
