import assert from 'node:assert/strict';
import { createAsyncThunk } from '@reduxjs/toolkit';
import { chain, createOrchestra, delay, retry } from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import {
  act,
  captureConsole,
  createStore,
  deferred,
  fail,
  give,
  group,
  rejectionOf,
  throwing,
} from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';

const test = suite('the observer');

const storeWith = (observer) => createStore({ middleware: [createOrchestra({ observer }), thunk] });

test('it is told of each start and end, with parent, kind, label and outcome', async () => {
  const lines = [];
  const store = storeWith({
    onStart: ({ id, kind, parent }) => lines.push(`${id} ${kind} in ${parent?.id}`),
    onEnd: ({ id, label }, outcome) => lines.push([id, label, outcome]),
  });
  const load = createAsyncThunk('load', () => 1);
  await rejectionOf(store.dispatch([act('a'), load(), group([delay(1000), () => fail('no')])]));
  assert.deepEqual(lines, [
    '1 sequence in undefined',
    '2 action in 1',
    [2, 'a', { phase: 'success', result: act('a') }],
    '3 thunk in 1',
    [3, 'load', { phase: 'success', result: 1 }],
    '4 group in 1',
    '5 delay in 4',
    '6 thunk in 4',
    [6, '', { phase: 'error', error: 'no' }],
    [5, '1000 ms', { phase: 'aborted', reason: 'no' }],
    [4, 'START', { phase: 'error', error: 'no' }],
    [1, '', { phase: 'error', error: 'no' }],
  ]);
});

test('one that throws changes no outcome, and is reported once', async () => {
  const logged = captureConsole();
  const store = storeWith({ onStart: throwing('a'), onEnd: throwing('b') });
  assert.deepEqual(await store.dispatch([act('a'), [give(1), retry(give(2))]]), [1, 2]);
  assert.equal(logged.length, 1);
});

test('guarantee 11: recursion stays at a constant depth with an observer', async () => {
  let deepest = 0;
  const depthOf = (step) => (step ? depthOf(step.parent) + 1 : 0);
  const store = storeWith({ onStart: (step) => (deepest = Math.max(deepest, depthOf(step))) });
  const down = (left) => chain(give(), () => [left ? down(left - 1) : deferred().step]);
  store.dispatch(down(1000));
  await flush();
  assert.ok(deepest > 1 && deepest < 10, `${deepest}`);
});

test.run();
