import assert from 'node:assert/strict';
import { createListenerMiddleware } from '@reduxjs/toolkit';
import { abortOn, createFlow, delay, orchestra, parallel, race, waitFor } from 'redux-orchestra';
import createSagaMiddleware from 'redux-saga';
import { put, takeEvery } from 'redux-saga/effects';
import { thunk } from 'redux-thunk';
import {
  act,
  answering,
  createStore,
  group,
  leftovers,
  rejectionOf,
  throwing,
  useClock,
  watch,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('aborts act at once, and waiters hear actions in order');

const answered = (answers) => createStore({ middleware: [orchestra, thunk, answering(answers)] });

/** Stores in which `a` is answered with `b` while it is still on its way. */
const stores = {
  'a listener'() {
    const listeners = createListenerMiddleware();
    listeners.startListening({ type: 'a', effect: (_, api) => void api.dispatch(act('b')) });
    return createStore({ middleware: [orchestra, listeners.middleware] });
  },
  'a saga'() {
    const sagas = createSagaMiddleware();
    const store = createStore({ middleware: [orchestra, sagas] });
    sagas.run(function* () {
      yield takeEvery('a', function* () {
        yield put(act('b'));
      });
    });
    return store;
  },
  'a subscriber'() {
    const store = createStore();
    store.subscribe(() => store.types().at(-1) === 'a' && store.dispatch(act('b')));
    return store;
  },
};

for (const [who, create] of Object.entries(stores)) {
  test(`when ${who} answers, abortOn acts before a waiter hears the answer`, async () => {
    const store = create();
    const run = store.dispatch(abortOn('a', [waitFor('b'), act('save')]));
    store.dispatch(act('a'));
    assert.equal((await rejectionOf(run)).name, 'AbortError');
    assert.deepEqual([store.types(), leftovers(run)], [['a', 'b'], 0]);
  });

  test(`when ${who} answers, both actions are heard, in order`, async () => {
    const store = create();
    store.dispatch([waitFor('a'), waitFor('b'), act('done')]);
    const first = store.dispatch(race([waitFor('b'), waitFor('a')]));
    store.dispatch(act('a'));
    assert.deepEqual([store.types(), await first], [['a', 'b', 'done'], act('a')]);
  });
}

test('5,000 branches that wake one another need no stack', async () => {
  const store = createStore();
  const branches = Array.from({ length: 5000 }, (_, i) => [waitFor(`${i}`), act(`${i + 1}`)]);
  const seen = watch(store.dispatch(parallel(branches)));
  store.dispatch(act('0'));
  assert.equal(store.actions.length, 5001);
  await flush();
  assert.equal(seen.state, 'fulfilled');
});

test('a predicate is asked once for each action, in order, with the current state', () => {
  const store = answered({ a: act('b') });
  const asked = [];
  store.dispatch([waitFor('a'), act('c'), act('d')]);
  store.dispatch(waitFor(({ type }, state) => void asked.push([type, state === store.getState()])));
  store.dispatch(act('a'));
  assert.deepEqual(
    asked,
    ['a', 'b', 'c', 'd'].map((type) => [type, true]),
  );
});

const stoppers = {
  'an action': [act('stop'), act('late')],
  'an answer to it': [act('ask'), act('late')],
  'a thunk': [(dispatch) => void dispatch(act('stop')), act('late')],
  'a parallel sibling': parallel([act('stop'), act('late')]),
  'a start action': { types: ['stop', 'late', 'end'], payload: [throwing('called')] },
  'an end action': [{ types: ['start', 'stop', 'end'], payload: [] }, act('late')],
  "a group's last step": { types: ['start', 'late', 'end'], payload: [act('stop')] },
};

for (const [name, step] of Object.entries(stoppers)) {
  test(`the waiter goes first if a woken flow wakes it by ${name}`, async () => {
    const store = answered({ ask: act('stop') });
    const run = store.dispatch(race([waitFor('stop'), [waitFor('go'), group([step])]]));
    store.dispatch(act('go'));
    assert.deepEqual([(await run).type, store.types().includes('late')], ['stop', false]);
  });
}

test('flows that one action wakes go on one after the other', () => {
  const store = createStore();
  store.dispatch(waitFor(() => false));
  for (const name of 'ab') store.dispatch([waitFor('go'), act(`${name}1`), act(`${name}2`)]);
  store.dispatch(act('go'));
  assert.deepEqual(store.types(), ['go', 'a1', 'a2', 'b1', 'b2']);
});

test('a woken flow hears no answer that came before its own first action', () => {
  const store = answered({ a: act('b') });
  store.dispatch([waitFor('a'), act('own'), waitFor('b'), act('late')]);
  store.dispatch(act('a'));
  assert.deepEqual(store.types(), ['a', 'b', 'own']);
});

test('a flow never hears its own earlier step, though another branch wakes it', () => {
  const store = answered({ a: act('b') });
  store.dispatch([[[waitFor('a'), act('own')], waitFor('b')], waitFor('own'), act('late')]);
  store.dispatch(act('a'));
  assert.deepEqual(store.types(), ['a', 'b', 'own']);
});

test("a woken flow's abortOn hears an answer that has come already", async () => {
  useClock();
  const store = answered({ a: act('b') });
  const run = store.dispatch([waitFor('a'), abortOn('b', delay(10))]);
  store.dispatch(act('a'));
  assert.deepEqual((await rejectionOf(run)).cause, act('b'));
});

test('a flow that is dispatched in answer is synchronous, and hears its own branches', () => {
  const answer = (dispatch) => {
    dispatch([act('b'), race([waitFor('stop'), [act('stop'), act('late')]]), act('c')]);
    dispatch(act('returned'));
  };
  const store = answered({ a: answer });
  store.dispatch([waitFor('b'), act('woken')]);
  store.dispatch(act('a'));
  assert.deepEqual(store.types(), ['a', 'b', 'stop', 'c', 'returned', 'woken']);
});

test("abortOn acts on a woken flow's own action, and on a start action", () => {
  const store = createStore();
  const flow = createFlow('flow', throwing('called'));
  store.dispatch(abortOn('out', [waitFor('click'), act('out'), act('late')]));
  store.dispatch(abortOn(flow.start, [waitFor('click'), flow()]));
  store.dispatch(act('click'));
  assert.deepEqual(store.types(), ['click', 'out', 'flow/start', 'flow/abort']);
});

test('if the chain throws, abortOn acts, and a waiter hears only what the reducer took', async () => {
  const store = createStore({ onAction: ({ type }) => type === 'refused' && throwing('no')() });
  store.subscribe(() => store.types().at(-1) === 'taken' && throwing('no')());
  const seen = [abortOn('refused', waitFor('x')), waitFor('refused'), waitFor('taken')].map(
    (step) => watch(store.dispatch(step)),
  );
  for (const type of ['refused', 'taken']) assert.throws(() => store.dispatch(act(type)), /no/);
  await flush();
  assert.deepEqual(
    seen.map(({ state }) => state),
    ['rejected', 'pending', 'fulfilled'],
  );
});

test.run();
