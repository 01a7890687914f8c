import { createAction, createAsyncThunk, createListenerMiddleware } from '@reduxjs/toolkit';
import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query';
import { applyMiddleware, legacy_createStore, type Action } from 'redux';
import {
  combineMiddleware,
  createOrchestra,
  sequence,
  sequenceMiddleware,
  type Run,
  type Step,
} from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import { a, count, dispatch, expect, fetchUser, text, type User } from './fixtures.js';

declare const flag: boolean;
declare const steps: Step[];
declare const declared: Action<'declared'>;
const added = createAction<number>('added');

// Arrays
expect(await dispatch([a, [fetchUser(1), count()]])).toBe<[User, number]>();
expect(dispatch([a, count()])).toBe<Run<number>>();
expect(
  await dispatch([
    [
      [a, text()],
      [a, [count(), text()]],
    ],
  ]),
).toBe<[string, [number, string]]>();
expect(await dispatch([])).toBe<undefined>();
expect(await dispatch([flag && count()])).toBe<number | undefined>();
expect(await dispatch([[1, 2].map((id) => fetchUser(id))])).toBe<User[]>();
expect(await dispatch(steps)).toBe<unknown>();
expect(await dispatch([{ type: 'b', more: 1 }, added(1), declared])).toBe<Action<'declared'>>();
// @ts-expect-error -- a string is no step
dispatch([a, [a, 'c']]);
// @ts-expect-error -- the creator was not called
dispatch([added]);
// @ts-expect-error -- the creator was not called
dispatch([fetchUser]);

// Plain actions and thunks keep their types
expect(dispatch(added(1))).toBe<ReturnType<typeof added>>();
expect(dispatch(count())).toBe<Promise<number>>();
expect(await dispatch(fetchUser(1)).unwrap()).toBe<User>();

// Groups
const types = ['START', 'SUCCESS', 'ERROR'];
expect(await dispatch({ types, payload: [() => fetchUser(1), count] }).unwrap()).toBe<
  [User, number]
>();
expect(await dispatch([{ types, payload: [count, text], sequence: true }])).toBe<string>();
const end = await dispatch({ types: [added, 'b', 'c'], payload: [count, sequence([text()])] });
if (!end.error) expect(end.payload).toBe<[number, string]>();
// @ts-expect-error -- a number is no entry
dispatch({ types, payload: [5] });

// RTK Query
const api = createApi({
  baseQuery: fetchBaseQuery(),
  endpoints: (build) => ({
    user: build.query<User, number>({ query: String }),
    save: build.mutation<boolean, User>({ query: String }),
  }),
});
const { user, save } = api.endpoints;
expect(await dispatch([[user.initiate(1), save.initiate({ id: 1, name: '' })]])).toBe<
  [User, boolean]
>();

// Inside thunks and listeners
createAsyncThunk('outer', async (_: void, thunkApi) => {
  expect(await thunkApi.dispatch(sequence([a, [fetchUser(1), count()]]))).toBe<[User, number]>();
});
createListenerMiddleware().startListening({
  actionCreator: added,
  effect: async (_, listenerApi) =>
    expect(await listenerApi.dispatch(sequence([count()]))).toBe<number>(),
});

// applyMiddleware
const reducer = (state = 0) => state;
const plain = legacy_createStore(reducer, applyMiddleware(createOrchestra(), thunk));
expect(await plain.dispatch([a, [fetchUser(1), count()]])).toBe<[User, number]>();
expect(plain.dispatch(a)).toBe<typeof a>();
const both = legacy_createStore(reducer, applyMiddleware(sequenceMiddleware, combineMiddleware));
expect(await both.dispatch({ types, payload: [count] }).unwrap()).toBe<[number]>();
