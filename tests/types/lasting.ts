import { createAction } from '@reduxjs/toolkit';
import {
  cancelAll,
  idle,
  poll,
  race,
  retry,
  shield,
  stream,
  task,
  throttle,
  until,
  watch,
  type StreamSink,
} from 'redux-orchestra';
import { a, count, dispatch, expect, fetchUser, text, type State, type User } from './fixtures.js';

declare const flag: boolean;
declare const users: AsyncIterable<User>;
const added = createAction<number, 'added'>('added');

const watcher = watch(added, (action, { getState }) => {
  expect(action.payload).toBe<number>();
  expect(getState()).toBe<unknown>();
  return fetchUser(action.payload);
});
expect(await dispatch(race([watcher, count()]))).toBe<number>();
watch(['x', fetchUser.fulfilled], (action) => expect(action.type === 'x').toBe<boolean>());
// @ts-expect-error -- a number is no step
watch(added, (action) => action.payload + 1);

expect(
  await dispatch(
    stream(
      () => users,
      (user) => expect(user).toBe<User>(),
    ),
  ),
).toBe<undefined>();
stream(
  async () => users,
  (user) => expect(user).toBe<User>(),
);
stream(
  ({ emit }: StreamSink<string>) => emit(''),
  (value) => expect(value).toBe<string>(),
);
stream<number>(
  ({ emit }) =>
    () =>
      emit(1),
  (value) => added(value),
  { limit: 1 },
);
stream<number>(
  // @ts-expect-error -- the stream is of numbers
  ({ emit }) => emit(''),
  () => a,
);

expect(
  await dispatch(until((state: State) => (state.total ? ({} as User) : undefined))),
).toBe<User>();
expect(await dispatch(until((state: State) => state.total > 1))).toBe<true>();
expect(await dispatch(poll(1, fetchUser(1), { until: (user) => user.id > 0 }))).toBe<User>();
// @ts-expect-error -- a user has no such field
poll(1, fetchUser(1), { until: (user) => user.nope });
expect(await dispatch(shield(retry([a, count()], { resetAfter: 1 })))).toBe<number>();
expect(await dispatch([[cancelAll(), idle()]])).toBe<[undefined, undefined]>();
expect(await dispatch(throttle('k', 1, count(), { trailing: true }))).toBe<number | undefined>();
// @ts-expect-error -- an unknown option
throttle('k', 1, a, { leading: true });

const winner = await dispatch(race({ total: count(), word: text() }));
expect(winner).toBe<{ total: number; word?: undefined } | { word: string; total?: undefined }>();
if (winner.total === undefined) expect(winner.word).toBe<string>();
expect(await dispatch(race({ word: flag && text() }))).toBe<{ word: string } | undefined>();

task(({ defer }) => defer(async ({ dispatch }) => expect(await dispatch(count())).toBe<number>()));
