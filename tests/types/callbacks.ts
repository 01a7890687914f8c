import { chain, createFlow, ensure, recover, task, timeout, watch } from 'redux-orchestra';
import { a, dispatch, expect, fetchUser, type User } from './fixtures.js';

const save = createFlow('save', async (text: string) => text.length);
expect(await dispatch(save('a')).unwrap()).toBe<number>();
expect(await dispatch(chain(fetchUser(1), async (user) => user))).toBe<User>();
expect(await dispatch(chain(a, () => dispatch(fetchUser(1))))).toBe<User>();
expect(await dispatch(recover(fetchUser(1), async () => null))).toBe<User | null>();
expect(await dispatch(ensure(fetchUser(1), async () => 5))).toBe<User>();
dispatch(watch('a', async () => fetch('/')));

task('named', async ({ dispatch, fork, defer }) => {
  expect(await dispatch(save('a'))).toBe<number>();
  expect(await fork(save('a'))).toBe<number>();
  expect(await dispatch(save('a')).unwrap()).toBe<number>();
  expect(await dispatch({ types: ['A', 'B', 'C'], payload: [() => fetchUser(1)] })).toBe<[User]>();
  defer(async (cleanup) => expect(await cleanup.dispatch(save('a'))).toBe<number>());
});

// @ts-expect-error -- a promise is no step
timeout(5, fetch('/'));
// @ts-expect-error -- nor in an array
dispatch([a, Promise.resolve(a)]);
