import { createAction, createReducer, isAnyOf } from '@reduxjs/toolkit';
import {
  abortOn,
  cancel,
  chain,
  createFlow,
  debounce,
  delay,
  ensure,
  latest,
  parallel,
  queue,
  race,
  recover,
  retry,
  selectStatus,
  settled,
  shared,
  task,
  throttle,
  timeout,
  track,
  transaction,
  undoable,
  waitFor,
  when,
  type BuiltStep,
  type FlowStatus,
  type TaskContext,
} from 'redux-orchestra';
import { useRun, useStatus } from 'redux-orchestra/react';
import {
  a,
  count,
  dispatch,
  expect,
  fetchUser,
  store,
  text,
  type State,
  type User,
} from './fixtures.js';

declare const flag: boolean;
const added = createAction<number, 'added'>('added');

expect(await dispatch(parallel([fetchUser(1), [a, count()]], { concurrency: 2 }))).toBe<
  [User, number]
>();
expect(await dispatch(parallel({ user: fetchUser(1), total: count() }))).toBe<{
  user: User;
  total: number;
}>();
expect(await dispatch(settled([count()]))).toBe<[PromiseSettledResult<number>]>();
expect(await dispatch(race([count(), flag && text()]))).toBe<number | string>();
expect(await dispatch(race([flag && text()]))).toBe<string | undefined>();
expect(await dispatch(chain(fetchUser(1), (user) => [a, () => user.name]))).toBe<string>();
chain(count(), (_, { getState }) => expect(getState()).toBe<unknown>());
expect(await dispatch(when((state: State) => state.total > 0, count()))).toBe<number | undefined>();
expect(await dispatch(recover(count()))).toBe<number | undefined>();
expect(await dispatch(recover(count(), () => text()))).toBe<number | string>();
expect(await dispatch(throttle('k', 1, count()))).toBe<number | undefined>();
expect(await dispatch([[delay(1), cancel('k')]])).toBe<[undefined, undefined]>();

const wrapped = retry(
  timeout(
    1,
    ensure(abortOn(added, track('k', [a, fetchUser(1)])), () => a),
  ),
);
expect(
  await dispatch(latest('k', shared('k', queue('k', debounce('k', 1, wrapped))))),
).toBe<User>();
expect(await dispatch(transaction(undoable(fetchUser(1), (user) => added(user.id))))).toBe<User>();
export const poll = (): BuiltStep<unknown> => chain(count(), () => [delay(1000), poll()]);

const work = task(async ({ dispatch, getState, extra }: TaskContext<State, { url: string }>) => {
  expect(await dispatch([a, fetchUser(1)])).toBe<User>();
  expect(await dispatch(fetchUser(1))).toBe<User>();
  return extra.url + getState().total;
});
expect(await dispatch(work)).toBe<string>();

expect((await dispatch(waitFor(added))).payload).toBe<number>();
expect((await dispatch(waitFor(fetchUser.fulfilled))).payload).toBe<User>();
expect((await dispatch(waitFor(['x', added]))).type).toBe<'x' | 'added'>();
expect((await dispatch(waitFor(isAnyOf(added)))).payload).toBe<number>();
waitFor((action, state: State) => action.type === 'x' && state.total > 0);
waitFor((action) => action.type === 'x');
abortOn((action) => action.type === 'x', a);
// @ts-expect-error -- a createAsyncThunk stands for three actions
waitFor(fetchUser);
// @ts-expect-error -- an unknown option
retry(a, { retries: 1 });
// @ts-expect-error -- a string is no step
timeout(1, 'a');

// Named flows
const load = createFlow('load', (id: number) => [a, [fetchUser(id), count()]], { key: (id) => id });
const refresh = createFlow('refresh', () => count());
expect(await dispatch(load(1)).unwrap()).toBe<[User, number]>();
expect(await dispatch([refresh()])).toBe<number>();
expect((await dispatch(waitFor(load.success))).payload).toBe<[User, number]>();
const end = await dispatch(refresh());
if (refresh.success.match(end)) expect(end.payload).toBe<number>();
if (!end.error) expect(end.payload).toBe<number>();
expect(await dispatch({ types: ['A', 'B', 'C'], payload: [refresh] }).unwrap()).toBe<[number]>();
createReducer(0, (builder) =>
  builder
    .addCase(load.success, (_, { payload, meta }) => {
      expect(payload).toBe<[User, number]>();
      expect(meta.arg).toBe<number>();
    })
    .addCase(load.error, (_, { type }) => expect(type).toBe<'load/error'>()),
);
// @ts-expect-error -- the argument is missing
load();
// @ts-expect-error -- the flow was not called
dispatch([refresh]);

expect(selectStatus(store.getState(), refresh)).toBe<FlowStatus>();
expect(useStatus(load.key(1))).toBe<FlowStatus>();
expect(await useRun()(load(1)).unwrap()).toBe<[User, number]>();
// @ts-expect-error -- the reducer is not mounted
selectStatus({ total: 0 }, 'k');
