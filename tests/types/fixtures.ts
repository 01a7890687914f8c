import {
  configureStore,
  createAsyncThunk,
  type ThunkAction,
  type UnknownAction,
} from '@reduxjs/toolkit';
import { orchestra, statusReducer } from 'redux-orchestra';

export { expect } from './expect.js';

export interface User {
  id: number;
  name: string;
}

export const store = configureStore({
  reducer: { total: (state: number = 0) => state, orchestra: statusReducer },
  middleware: (get) => get().prepend(orchestra),
});
export const { dispatch } = store;
export type State = ReturnType<typeof store.getState>;

export const a = { type: 'a' };
export const fetchUser = createAsyncThunk('user', async (id: number): Promise<User> => ({
  id,
  name: '',
}));
export const count = (): ThunkAction<Promise<number>, State, unknown, UnknownAction> => async () =>
  1;
export const text = () => () => 'text' as string;
