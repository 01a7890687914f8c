import { createAction } from '@reduxjs/toolkit';
import { failOn, flush, inbox, task, waitFor, type UnknownAction } from 'redux-orchestra';
import { combineActions } from 'redux-orchestra/actions';
import { createSagaStep, runFlow } from 'redux-orchestra/saga';
import createSagaMiddleware, { type SagaIterator } from 'redux-saga';
import { count, dispatch, expect, fetchUser, type User } from './fixtures.js';

const added = createAction<number>('added');
const getName = async (id: number) => `${id}`;

task(async ({ call, fork }) => {
  expect(await call(getName, 1)).toBe<string>();
  // @ts-expect-error -- the argument is a number
  await call(getName, '1');
  expect(await fork(fetchUser(1))).toBe<User>();
});

expect((await dispatch(inbox(added, ({ next }) => next))).payload).toBe<number>();
expect((await dispatch(inbox(added, ({ drain }) => drain)))[0].payload).toBe<number>();
expect(await dispatch(waitFor('*'))).toBe<UnknownAction>();
expect(await dispatch(waitFor(combineActions('a', 'b')))).toBe<UnknownAction>();
expect(await dispatch(failOn('FAILED', count()))).toBe<number>();
expect(await dispatch(flush('draft'))).toBe<undefined>();

const sagaStep = createSagaStep(createSagaMiddleware());
function* load(id: number) {
  return yield* runFlow(fetchUser(id));
}
expect(await dispatch(sagaStep(load, 1))).toBe<User>();
// @ts-expect-error -- the saga takes a number
sagaStep(load, '1');

export function* strict(): SagaIterator {
  expect(yield* runFlow(fetchUser(1))).toBe<User>();
}

const client = {
  base: '/api',
  get(path: string) {
    return this.base + path;
  },
};
task(async ({ call }) => {
  expect(await call([client, 'get'], '/user')).toBe<string>();
  expect(await call([client, client.get], '/user')).toBe<string>();
  expect(await call([null, Math.abs], -1)).toBe<number>();
  // @ts-expect-error -- the path is a string
  await call([client, 'get'], 1);
  // @ts-expect-error -- that is no method
  await call([client, 'base']);
});
