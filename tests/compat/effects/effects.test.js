import assert from 'node:assert/strict';
import { createAsyncThunk } from '@reduxjs/toolkit';
import fc from 'fast-check';
import { cancel, createFlow, latest, orchestra } from 'redux-orchestra';
import { actionEffectMiddleware, createEffects } from 'redux-orchestra/effects';
import { callApiMiddleware, createPromiseMiddleware } from 'redux-orchestra/requests';
import { thunk } from 'redux-thunk';
import { original } from '../../harness/original.js';
import { message } from '../../harness/mode.js';
import {
  act,
  createStore,
  deferred,
  fail,
  give,
  group,
  rejectionOf,
  throwing,
  TYPES,
} from '../../harness/store.js';
import { flush, suite, takeUnhandled } from '../../harness/suite.js';

const test = suite('effects');

const setUp = (...args) => createStore({ middleware: [orchestra, thunk, createEffects(...args)] });

test('random nested maps give the calls, actions and .effects of refx', () => {
  const type = fc.constantFrom('a', 'b', 'c', 'd');
  const map = fc.dictionary(type, fc.oneof(fc.nat(3), fc.array(fc.nat(3), { maxLength: 3 })));
  const maps = fc.letrec((tie) => ({
    maps: fc.oneof({ maxDepth: 2 }, map, fc.array(tie('maps'), { maxLength: 3 })),
  })).maps;
  const play = (create, shape, types) => {
    const calls = [];
    // A handler only returns a later letter, so every chain ends.
    const handler = (id) =>
      Object.assign(
        (action, { getState }) => {
          calls.push([id, action.type, getState().count]);
          return id > 1 && act(String.fromCharCode(action.type.charCodeAt(0) + id));
        },
        { id },
      );
    const build = (node) =>
      Array.isArray(node)
        ? node.map(build)
        : Object.fromEntries(
            Object.entries(node).map(([key, ids]) => [
              key,
              Array.isArray(ids) ? ids.map(handler) : handler(ids),
            ]),
          );
    const middleware = create(build(shape));
    const store = createStore({ middleware: [middleware] });
    const results = types.map((one) => store.dispatch(act(one)));
    return [
      calls,
      results,
      store.actions,
      Object.entries(middleware.effects).map(([key, list]) => [key, list.map(({ id }) => id)]),
    ];
  };
  fc.assert(
    fc.property(maps, fc.array(type), (shape, types) =>
      assert.deepEqual(play(createEffects, shape, types), play(original('refx'), shape, types)),
    ),
    { seed: 1, numRuns: 300 },
  );
});

test("handlers may be async and return any step, and '*' matches every action", async () => {
  const seen = [];
  const store = setUp({
    a: async () => [give(), act('b')],
    '*': ({ type }) => void seen.push(type),
  });
  store.dispatch([act('a'), act('*')]);
  await flush();
  assert.deepEqual(seen, ['a', '*', 'b']);
});

test('a run that a handler returns is not dispatched again', async () => {
  const store = setUp({ a: (_, { dispatch }) => dispatch([give(), act('b')]) });
  store.dispatch(act('a'));
  await flush();
  assert.deepEqual(store.types(), ['a', 'b']);
});

test('.effects is live, and constructor and __proto__ are ordinary types', () => {
  const middleware = createEffects({ ['__proto__']: () => act('one') });
  const store = createStore({ middleware: [middleware] });
  store.dispatch(act('constructor'));
  middleware.effects.constructor = [() => act('two')];
  for (const type of ['__proto__', 'constructor']) store.dispatch(act(type));
  assert.deepEqual(store.types(), ['constructor', '__proto__', 'one', 'constructor', 'two']);
});

const failing = [
  fail('async'),
  () => [fail('flow')],
  async () => fail('thunk'),
  () => group([() => fail('own action')]),
  () => latest('k', deferred().step),
];

test('onError gets each failure once, and the other handlers go on', async () => {
  const errors = [];
  const store = setUp(
    { a: [throwing('sync'), () => 5, ...failing, () => act('b')] },
    { onError: (error, { type }) => errors.push(`${type} ${error.name ?? error}`) },
  );
  store.dispatch([act('a'), cancel('k')]);
  await flush();
  assert.deepEqual(errors.sort(), ['a TypeError', 'a async', 'a flow', 'a sync', 'a thunk']);
  assert.deepEqual(store.types(), ['a', 'START', 'b', 'ERROR']);
});

test('without onError a failure is thrown, or is one unhandled rejection', async () => {
  const store = setUp({ a: throwing('sync'), b: failing });
  assert.throws(() => store.dispatch(act('a')), /sync/);
  store.dispatch([act('b'), cancel('k')]);
  assert.deepEqual((await takeUnhandled()).sort(), ['async', 'flow', 'thunk']);
});

test('a bad map gets an error that names the place', () => {
  assert.throws(
    () => createEffects([{}, [{ a: 5 }]]),
    message(/maps\[1\]\[0\]\["a"\] must be a function/),
  );
  assert.throws(() => createEffects([undefined]), message(/maps\[0\] must be a map/));
});

test("an action's effect is called after the reducer, which never sees it", async () => {
  for (const middleware of [
    [actionEffectMiddleware, callApiMiddleware],
    [callApiMiddleware, actionEffectMiddleware],
  ]) {
    const store = createStore({ middleware });
    const calls = [];
    const effect = ({ dispatch, state, type }) =>
      calls.push([type, state.count]) && type === 'a' && dispatch(act('b'));
    store.dispatch(Object.freeze({ type: 'a', effect }));
    store.dispatch({ type: 'c', effect: 'fade' });
    await store.dispatch({ types: TYPES, callAPI: fail('no'), effect });
    assert.deepEqual(calls, [
      ['a', 1],
      ['START', 4],
      ['ERROR', 5],
    ]);
    assert.deepEqual(store.actions, [
      act('a'),
      act('b'),
      { type: 'c', effect: 'fade' },
      act('START'),
      { type: 'ERROR', err: 'no' },
    ]);
  }
});

test('an effect on a request that rejects neither hides the failure nor reports it twice', async () => {
  const requests = createPromiseMiddleware({ response: throwing('hook') });
  const store = createStore({ middleware: [actionEffectMiddleware, requests] });
  const request = () => ({ type: 'a', payload: Promise.resolve(), effect: assert.fail });
  assert.equal(await rejectionOf(store.dispatch(request())), 'hook');
  assert.deepEqual(await takeUnhandled(), []);
  store.dispatch(request());
  assert.deepEqual(await takeUnhandled(), ['hook']);
});

test('what a handler has dispatched itself is not dispatched again', async () => {
  const flow = createFlow('flow', () => give(1));
  const load = createAsyncThunk('load', give(1));
  const cases = [
    [flow(), ['flow/start', 'flow/success']],
    [group([() => fail('no')]), ['START', 'ERROR']],
    [load(), ['load/pending', 'load/fulfilled']],
    [act('a'), ['a']],
    [[[act('a'), give(5), act('b')]], ['a', 'b']],
    [async (dispatch) => dispatch(act('a')), ['a']],
    [[give('data')], []],
    [give({ id: 1 }), []],
  ];
  for (const [step, types] of cases) {
    const store = setUp({ go: async (_, { dispatch }) => dispatch(step) });
    store.dispatch(act('go'));
    await flush();
    assert.deepEqual(store.types(), ['go', ...types]);
  }
  const store = setUp({ go: (_, { dispatch }) => dispatch(act('a')) });
  store.dispatch(act('go'));
  assert.deepEqual(store.types(), ['go', 'a']);
});

test('a step that has only been computed, or that others dispatch too, is still dispatched', async () => {
  const done = act('done');
  const store = setUp({
    computed: async (_, { dispatch }) => dispatch(give(act('a'))),
    twice: async (_, { dispatch }) => {
      dispatch(done);
      await flush();
      return done;
    },
    awaited: async (_, { dispatch }) => await dispatch(done),
    constant: async (_, { dispatch }) => (await dispatch([give(1)])) && done,
  });
  for (const action of [act('computed'), act('constant'), act('constant'), done])
    store.dispatch(action);
  await flush();
  assert.deepEqual(store.types().slice(3).sort(), ['a', 'done', 'done', 'done']);
  store.actions.length = 0;
  store.dispatch([act('twice'), act('awaited')]);
  await flush();
  await flush();
  assert.deepEqual(store.types(), ['twice', 'done', 'awaited', 'done', 'done']);
});

test("a failure of a handler's own dispatch is still unhandled only if the handler leaves it so", async () => {
  setUp({
    go(_, { dispatch }) {
      dispatch(fail('left'));
      dispatch(fail('caught')).catch(String);
    },
  }).dispatch(act('go'));
  assert.deepEqual(await takeUnhandled(), ['left']);
});

test('the functions of an action get it as this', async () => {
  const store = createStore({
    middleware: [callApiMiddleware, createPromiseMiddleware(), actionEffectMiddleware],
  });
  const ids = [];
  async function note() {
    ids.push(this?.id);
  }
  store.dispatch({ type: 'a', id: 1, effect: note });
  await store.dispatch({ type: 'a', id: 2, promise: note });
  await store.dispatch({ types: TYPES, id: 3, shouldCallAPI: note, callAPI: note, effect: note });
  assert.deepEqual(ids, [1, 2, 3, 3, 3, 3]);
});

test.run();
