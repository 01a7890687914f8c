import assert from 'node:assert/strict';
import { applyMiddleware, createStore } from 'redux-4';
import { abortOn, createOrchestra, delay, orchestra, timeout, waitFor } from 'redux-orchestra';
import { combineActions, createAction, handleAction, handleActions } from 'redux-orchestra/actions';
import { createEffects, createRemotes, remoteActionMap } from 'redux-orchestra/effects';
import {
  AWAIT_MARKER,
  awaitMiddleware,
  callApiMiddleware,
  promiseMiddleware,
} from 'redux-orchestra/requests';
import { createTrace } from 'redux-orchestra/trace';
import { thunk } from 'redux-thunk';
import { act, deferred, fail, give, rejectionOf, useClock } from '../harness/store.js';
import { suite } from '../harness/suite.js';

const test = suite('the action types of Redux 4');

function setUp(...middleware) {
  const types = [];
  const reducer = (_, { type }) => String(type).startsWith('@@redux/') || types.push(type);
  return { ...createStore(reducer, applyMiddleware(...middleware, thunk)), types };
}

const kinds = { symbols: [Symbol('A'), Symbol('B'), Symbol('C')], numbers: [0, 1, 2] };

for (const [kind, [A, B, C]] of Object.entries(kinds)) {
  test(`${kind} in groups, with a trace, a timeout and onError`, async () => {
    const clock = useClock();
    const [trace, paths] = [createTrace(), []];
    const store = setUp(
      createOrchestra({ observer: trace.observer, onError: (_, { path }) => paths.push(path) }),
    );
    await store.dispatch({ types: [A, createAction(B), C], payload: [() => give(1)] });
    const run = store.dispatch({ types: [A, B, C], payload: [timeout(5, delay(9))] });
    await clock.tick(5);
    assert.ok((await run).payload.message.includes(String(A)));
    assert.deepEqual([store.types, paths], [[A, B, A, C], [[String(A), 'timeout']]]);
    assert.ok(trace.toText().includes(String(A)));
  });

  test(`${kind} in patterns`, async () => {
    const store = setUp(orchestra);
    const [heard, aborted] = [
      store.dispatch(waitFor([A, B])),
      store.dispatch(abortOn(A, waitFor(C))),
    ];
    store.dispatch(act(A));
    assert.deepEqual([await heard, (await rejectionOf(aborted)).cause], [act(A), act(A)]);
  });

  test(`${kind} in creators and reducers`, () => {
    const up = (count) => count + 1;
    const counts = (reducer) => [A, B, C].map((type) => reducer(0, createAction(type)()));
    assert.deepEqual(counts(handleAction(A, up, 0)), [1, 0, 0]);
    assert.deepEqual(counts(handleAction(createAction(B), up, 0)), [0, 1, 0]);
    assert.deepEqual(counts(handleAction(combineActions(A, createAction(C)), up, 0)), [1, 0, 1]);
    assert.deepEqual(counts(handleActions({ [A]: up, [combineActions(B)]: up }, 0)), [1, 1, 0]);
  });

  test(`${kind} in requests`, async () => {
    const store = setUp(promiseMiddleware, callApiMiddleware, awaitMiddleware);
    await store.dispatch({ types: [A, B, C], payload: { promise: give(1)() } });
    await store.dispatch({ types: [A, B, C], callAPI: fail('no') });
    await store.dispatch({ type: A, payload: give(1)() });
    await store.dispatch({ type: A, promise: give(1) });
    assert.deepEqual(store.types, [A, B, A, C, A, A]);
    assert.equal(
      (await store.dispatch({ type: A, AWAIT_MARKER, payload: { a: give(1)() } })).type,
      A,
    );
  });

  test(`${kind} in effects and remotes`, () => {
    const remote = remoteActionMap({ [B]: ({ finish }) => finish(act(C)) });
    const store = setUp(createEffects({ [A]: () => act(B) }), createRemotes({ remote }));
    store.dispatch(act(A));
    assert.deepEqual(store.types, [A, C, B]);
  });
}

test('a lock tells symbols of one name apart', async () => {
  const store = setUp(promiseMiddleware);
  const [A, B] = [Symbol(), Symbol()];
  store.dispatch({ type: A, payload: deferred().promise, meta: { lock: true } });
  for (const type of [A, B])
    await store.dispatch({ type, payload: give(1)(), meta: { lock: true } });
  assert.deepEqual(store.types, [B]);
});

test.run();
