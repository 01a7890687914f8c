import {
  abortOn,
  chain,
  createOrchestra,
  poll,
  selectStatus,
  stream,
  task,
  until,
  waitFor,
  watch,
  when,
} from 'redux-orchestra';
import {
  createEffects,
  createRemotes,
  remoteActionMap,
  type ActionEffect,
} from 'redux-orchestra/effects';
import { useRun } from 'redux-orchestra/react';
import type { CallApiDispatch } from 'redux-orchestra/requests';
import { expect } from '../expect.js';
import { store, useAppDispatch, type RootState } from './store.js';
import { loadTodos } from './todos.js';

const dispatch = useAppDispatch();
const a = { type: 'a' };

expect(await dispatch(loadTodos()).unwrap()).toBe<string[] | undefined>();
expect(await dispatch(until((state) => state.user))).toBe<{ id: number }>();
// @ts-expect-error -- the state has no such field
when((state) => state.nope, a);
// @ts-expect-error -- this is not the registered extra
createOrchestra({ extra: 5 });

chain(a, (_, { getState }) => expect(getState()).toBe<RootState>());
watch('a', (_, { getState }) => expect(getState()).toBe<RootState>());
stream(
  () => {},
  (_, { getState }) => expect(getState()).toBe<RootState>(),
);
poll(1, a, { until: (_, state) => expect(state).toBe<RootState>() });
waitFor((_, state) => (expect(state).toBe<RootState>(), true));
abortOn([(_, state) => (expect(state).toBe<RootState>(), true)], a);
task(({ getState, extra, defer }) => {
  expect(getState()).toBe<RootState>();
  expect(extra.getTodos(1)).toBe<Promise<string[]>>();
  defer(({ getState }) => expect(getState()).toBe<RootState>());
});

// Inline thunks
dispatch([a, [(_, getState) => expect(getState()).toBe<RootState>()]]);
useRun()([(_, getState) => expect(getState()).toBe<RootState>()]);
expect(await dispatch([a, (_, getState) => getState().user.id])).toBe<number>();

// The other entries
createEffects({ a: (_, { getState }) => expect(getState()).toBe<RootState>() });
createRemotes({
  one: ({ getState }) => expect(getState()).toBe<RootState>(),
  two: remoteActionMap({ a: ({ getState }) => expect(getState()).toBe<RootState>() }),
});
export const effect: ActionEffect = ({ state }) => expect(state).toBe<RootState>();
declare const callApi: CallApiDispatch;
callApi({
  types: ['a', 'b', 'c'],
  shouldCallAPI: (state) => state.user.id > 0,
  callAPI: async ({ getState }) => expect(getState()).toBe<RootState>(),
});

expect(selectStatus(store.getState(), loadTodos).error).toBe<{ message: string } | undefined>();
expect((await dispatch(waitFor(loadTodos.error))).payload).toBe<{ message: string }>();
