import { createSlice, type PayloadAction } from '@reduxjs/toolkit';

/** There is no token once the server has ended the session. */
export interface Session {
  user?: string;
  token?: string;
}

export const storedSession = (): Session => JSON.parse(localStorage.getItem('session') ?? '{}');

export const session = createSlice({
  name: 'session',
  initialState: storedSession,
  reducers: {
    sessionChanged: (_, { payload }: PayloadAction<Session>) => payload,
    /** It gets the header that was refused, since a slow 401 may arrive after the next sign-in. */
    sessionEnded: (state, { payload }: PayloadAction<unknown>) =>
      payload === `Bearer ${state.token}` ? { user: state.user } : state,
  },
});

export const { sessionChanged, sessionEnded } = session.actions;

export function saveSession(next: Session) {
  localStorage.setItem('session', JSON.stringify(next));
  return sessionChanged(next);
}
