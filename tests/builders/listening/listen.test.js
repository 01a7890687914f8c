import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { createAction, isAnyOf } from '@reduxjs/toolkit';
import { abortOn, chain, waitFor } from 'redux-orchestra';
import {
  act,
  createStore,
  deferred,
  give,
  leftovers,
  rejectionOf,
  throwing,
} from '../../harness/store.js';
import { suite } from '../../harness/suite.js';

const test = suite('waitFor and abortOn');

const b = createAction('b');
const patterns = {
  'a type': 'b',
  'a creator with match': b,
  'a creator with a type': Object.assign(() => true, { type: 'b' }),
  'a creator with its own toString': Object.assign(() => true, { toString: () => 'b' }),
  'a predicate on the new state': (_, state) => state.count === 2,
  'a Toolkit matcher': isAnyOf(b),
  'a list': ['x', b],
};

for (const [name, pattern] of Object.entries(patterns)) {
  test(`waitFor takes ${name}`, async () => {
    const store = createStore();
    const run = store.dispatch(
      chain(waitFor(pattern), (action, { getState }) => give([action, getState().count])),
    );
    store.dispatch([act('a'), () => {}, act('b', 1), act('b', 2)]);
    assert.deepEqual(await run, [act('b', 1), 2]);
  });
}

test('waitFor listens from its turn on, so one action answers one wait', () => {
  const store = createStore();
  store.dispatch([act('a'), waitFor('a'), act('first'), waitFor('a'), act('second')]);
  store.dispatch(act('a'));
  assert.deepEqual(store.types(), ['a', 'a', 'first']);
});

test('a predicate that throws fails its own flow, not the dispatch', async () => {
  const store = createStore();
  const run = store.dispatch(waitFor(throwing('no')));
  assert.deepEqual(store.dispatch(act('a')), act('a'));
  assert.equal(await rejectionOf(run), 'no');
});

test('abortOn aborts on an action, its own included, with the action as the cause', async () => {
  const store = createStore();
  const run = store.dispatch([abortOn('stop', [give(), act('stop'), act('late')]), act('later')]);
  assert.deepEqual((await rejectionOf(run)).cause, act('stop'));
  assert.deepEqual(store.types(), ['stop']);
});

test('abortOn aborts on a signal, and runs nothing if it has fired already', async () => {
  const store = createStore();
  const controller = new AbortController();
  const run = store.dispatch(abortOn(controller.signal, deferred().step));
  controller.abort('why');
  assert.equal((await rejectionOf(run)).cause, 'why');
  assert.equal(
    (await rejectionOf(store.dispatch(abortOn(controller.signal, act('never'))))).cause,
    'why',
  );
  assert.deepEqual(store.actions, []);
});

test('guarantee 9: no listener is left, on the store or on a signal', async () => {
  const store = createStore();
  const { signal } = new AbortController();
  const run = store.dispatch([abortOn(signal, abortOn('x', give())), waitFor('y')]);
  assert.equal(getEventListeners(signal, 'abort').length, 1);
  await store.dispatch([give(), give()]);
  assert.equal(getEventListeners(signal, 'abort').length, 0);
  assert.notEqual(leftovers(run), 0);
  run.abort();
  assert.equal(leftovers(run), 0);
});

test.run();
