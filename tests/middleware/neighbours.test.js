import assert from 'node:assert/strict';
import { applyMiddleware, legacy_createStore } from 'redux';
import { combineMiddleware, orchestra, sequenceMiddleware } from 'redux-orchestra';
import { promiseMiddleware } from 'redux-orchestra/requests';
import { thunk } from 'redux-thunk';
import { original } from '../harness/original.js';
import { act, createStore, fail, give, group, rejectionOf, TYPES } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';

const test = suite("beside an app's other middleware");

const silent = () => (next) => (action) => void next(action);

test('behind a middleware that returns nothing, a group ends as in redux-combine-actions', async () => {
  for (const middleware of [original('redux-combine-actions'), combineMiddleware, orchestra]) {
    const store = createStore({ middleware: [silent, middleware, thunk] });
    store.dispatch(group([() => fail('no')]));
    assert.deepEqual(store.types(), ['START']);
    await flush();
    assert.deepEqual(store.actions, [act('START'), { type: 'ERROR', payload: 'no', error: true }]);
  }
});

test('behind such a middleware, arrays and lists still wait for thunks and requests', async () => {
  const late = async (dispatch) => dispatch(act(await 'thunk'));
  const request = () => ({ type: 'request', payload: Promise.resolve() });
  for (const chain of [
    [orchestra, promiseMiddleware],
    [promiseMiddleware, sequenceMiddleware],
  ]) {
    const store = createStore({ middleware: [silent, ...chain, thunk] });
    store.dispatch([late, request(), act('last')]);
    await flush();
    assert.deepEqual(store.types(), ['thunk', 'request', 'last']);
  }
  const store = createStore({ middleware: [silent, promiseMiddleware, thunk] });
  store.dispatch({ ...request(), meta: { after: [() => late, request, act('last')] } });
  await flush();
  assert.deepEqual(store.types(), ['request', 'thunk', 'request', 'last']);
});

test('a step is waited for although such a middleware starts a flow that throws', async () => {
  const late = async (dispatch) => dispatch(act(await 'thunk'));
  const broken = () => {
    throw new Error('no');
  };
  for (const when of ['before', 'after']) {
    const meddling = (api) => (next) => (action) => {
      if (action !== late) return next(action);
      if (when === 'before') rejectionOf(api.dispatch([broken]));
      next(action);
      if (when === 'after') rejectionOf(api.dispatch([broken]));
    };
    for (const [ours, flow, types] of [
      [orchestra, [late, act('last')], ['thunk', 'last']],
      [orchestra, group([() => late]), ['START', 'thunk', 'SUCCESS']],
      [sequenceMiddleware, [[late], act('last')], ['thunk', 'last']],
    ]) {
      const store = createStore({ middleware: [meddling, promiseMiddleware, ours, thunk] });
      await store.dispatch(flow);
      assert.deepEqual(store.types(), types, when);
    }
  }
});

test("an action for the app's own API middleware passes on, alone and as a step", async () => {
  const api = () => (next) => (action) =>
    action.url ? Promise.resolve(action.payload) : next(action);
  const store = createStore({ middleware: [orchestra, api] });
  for (const payload of [[1, 2], [], [{ id: 1 }], [{ type: 'book' }]]) {
    const action = { types: TYPES, url: '/books', payload };
    assert.equal(await store.dispatch(action), payload);
    assert.equal(await store.dispatch([action]), payload);
  }
  assert.deepEqual(store.actions, []);
});

test('a mistyped field beside creators is still refused', () => {
  const store = createStore();
  for (const fields of [{ secuence: true }, { url: '/' }]) {
    assert.throws(() => store.dispatch(group([act('a'), () => give(1)], fields)), /a key of group/);
  }
});

test('redux-promise-middleware 6 stays behind orchestra, and its actions are steps', async () => {
  const types = [];
  const { dispatch } = legacy_createStore(
    (_, { type }) => types.push(type),
    applyMiddleware(orchestra, thunk, original('redux-promise-middleware-6')),
  );
  const ok = () => ({ type: 'A', payload: { promise: Promise.resolve(1), data: 0 } });
  const no = () => ({ type: 'B', payload: fail('no') });
  assert.equal((await dispatch([ok()])).value, 1);
  assert.equal(await rejectionOf(dispatch([no(), act('late')])), 'no');
  assert.equal((await dispatch(group([ok, no], { sequence: true }))).payload, 'no');
  const both = ['A_PENDING', 'A_FULFILLED', 'B_PENDING', 'B_REJECTED'];
  assert.deepEqual(types.slice(1), [...both, 'START', ...both, 'ERROR']);
});

test('sequenceMiddleware runs a group inside an array', async () => {
  const store = createStore({ middleware: [sequenceMiddleware] });
  await store.dispatch([group([() => act('a')])]);
  assert.deepEqual(store.types(), ['START', 'a', 'SUCCESS']);
});

test("one step's promise is never taken for another's", async () => {
  const flowsAround = (api) => (next) => (action) => {
    if (action.isAudited) api.dispatch([() => {}]);
    next(action);
    if (action.isAudited) api.dispatch([() => {}]);
  };
  const audited = createStore({ middleware: [flowsAround, orchestra, thunk] });
  audited.dispatch(group([() => Object.assign(fail('no'), { isAudited: true })]));
  await flush();
  assert.deepEqual(audited.types(), ['START', 'ERROR']);

  const store = createStore();
  const moody = (dispatch, getState) =>
    getState().count ? Promise.resolve('stale') : assert.fail();
  await rejectionOf(store.dispatch([moody]));
  store.dispatch(act('a'));
  store.dispatch(moody);
  assert.equal(await store.dispatch([() => {}]), undefined);
});

test.run();
