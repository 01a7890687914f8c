import { configureStore } from '@reduxjs/toolkit';
import { orchestra, retry } from 'redux-orchestra';
import {
  combineActions,
  createAction,
  createActions,
  createModel,
  handleAction,
  handleActions,
  type ServiceContext,
} from 'redux-orchestra/actions';
import { createEffects, createRemotes, remoteActionMap } from 'redux-orchestra/effects';
import {
  AWAIT_MARKER,
  awaitMiddleware,
  callApiMiddleware,
  promiseMiddleware,
  type PromiseAction,
} from 'redux-orchestra/requests';
import { expect, type User } from './fixtures.js';

declare const promise: Promise<User>;
const types = ['START', 'SUCCESS', 'ERROR'];
const { dispatch } = configureStore({
  reducer: (state = 0) => state,
  middleware: (get) =>
    get().prepend(orchestra, callApiMiddleware, awaitMiddleware, promiseMiddleware),
});

// Requests
expect(await dispatch({ types, payload: { promise } }).unwrap()).toBe<User>();
expect(await dispatch({ types, callAPI: () => promise, id: 1 }).unwrap()).toBe<User>();
expect(await dispatch({ types, callAPI: () => promise, shouldCallAPI: () => true }).unwrap()).toBe<
  User | undefined
>();
expect(await dispatch(retry({ type: 'A', promise: () => promise }))).toBe<User>();
expect(
  await dispatch([
    [
      { type: 'A', payload: promise },
      { types, callAPI: () => promise },
    ],
  ]),
).toBe<[User, User]>();
expect(await dispatch({ type: 'A', payload: promise }).unwrap()).toBe<User>();
expect(await dispatch({ type: 'A', promise }).unwrap()).toBe<User>();
expect(await dispatch({ type: 'A', AWAIT_MARKER, payload: { promise, page: 1 } }).unwrap()).toBe<{
  promise: User;
  page: number;
}>();
export const berry: PromiseAction<User, RangeError> = {
  type: 'A',
  payload: promise,
  meta: {
    error: [(error) => expect(error).toBe<RangeError>()],
    after: [{ type: 'B' }, (user) => expect(user).toBe<User | undefined>()],
  },
};

// Actions
const added = createAction(
  'added',
  (text: string) => ({ text }),
  () => ({ at: 1 }),
);
expect(added('').payload).toBe<{ text: string }>();
expect(added('').meta).toBe<{ at: number }>();
expect(added.type).toBe<'added'>();
expect(createAction<number>('set')(1).payload).toBe<number>();
// @ts-expect-error -- the payload creator takes a string
added(1);
const made = createActions(
  { ADD_TODO: (id: number) => ({ id }), APP: { OPEN: undefined } },
  'CLEAR_ALL',
  { prefix: 'x' },
);
expect(made.addTodo(1).payload).toBe<{ id: number }>();
made.app.open();
made.clearAll();
// @ts-expect-error -- there is no such creator
made.removeTodo();
handleAction(added, (state: string, { payload }) => state + payload.text, '');
const total = handleActions(
  {
    [combineActions(added, 'other')]: (state) => state + 1,
    [added.type]: (state, { payload }: ReturnType<typeof added>) => state + payload.text.length,
  },
  0,
);
expect(total(undefined, added(''))).toBe<number>();

const model = createModel({
  name: 'sum',
  state: 0,
  methods: {
    reset: () => 0,
    double: ({ state }) => state * 2,
    add: ({ state, payload }: { state: number; payload: number }) => state + payload,
  },
  services: { load: async ({ payload }: ServiceContext<number, string>) => payload.length },
});
expect(model.actions.add(1).type).toBe<'sum/add'>();
model.actions.reset();
model.actions.double();
expect(await dispatch(model.actions.load('a'))).toBe<number>();
// @ts-expect-error -- the payload is a number
model.actions.add('1');

// Effects
createEffects<{ total: number }>({
  added: [(action: ReturnType<typeof added>) => added(action.payload.text), async () => {}],
  '*': (_, { getState }) => expect(getState().total).toBe<number>(),
});
createRemotes({
  api: remoteActionMap({ a: ({ finish }) => finish(added('')) }),
  b: ({ action }) => action.type === 'b',
});
// @ts-expect-error -- a string is no step
createEffects({ a: () => 'b' });
