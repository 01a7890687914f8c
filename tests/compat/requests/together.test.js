import assert from 'node:assert/strict';
import { createApi } from '@reduxjs/toolkit/query';
import fc from 'fast-check';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { combineMiddleware, orchestra, sequenceMiddleware, waitFor } from 'redux-orchestra';
import {
  actionEffectMiddleware,
  createEffects,
  createRemotes,
  remoteActionMap,
} from 'redux-orchestra/effects';
import {
  AWAIT_MARKER,
  awaitMiddleware,
  callApiMiddleware,
  getPendingActionType,
  promiseMiddleware,
} from 'redux-orchestra/requests';
import { thunk } from 'redux-thunk';
import { act, createStore, deferred, useClock } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('every middleware in one store');

const typesOf = (name) => [name, `${name} ok`, `${name} failed`];

function setUp(order, cores) {
  const api = createApi({
    baseQuery: (data) => ({ data }),
    endpoints: (build) => ({ read: build.query({ query: Number }) }),
  });
  const heard = [];
  const all = [
    ...cores,
    thunk,
    api.middleware,
    promiseMiddleware,
    callApiMiddleware,
    awaitMiddleware,
    actionEffectMiddleware,
    createEffects({ payload: ({ payload }) => void heard.push(payload) }),
    createRemotes({ own: remoteActionMap({ remote: ({ finish }) => finish(act('finished')) }) }),
  ];
  const types = (list = [], { type }) => (/^(api|@@redux)\//.test(type) ? list : [...list, type]);
  const middleware = order.filter((index) => index < all.length).map((index) => all[index]);
  return {
    api,
    heard,
    ...legacy_createStore(
      combineReducers({ api: api.reducer, types }),
      applyMiddleware(...middleware),
    ),
  };
}

const indexes = [...Array(10).keys()];
const orders = fc.shuffledSubarray(indexes, { minLength: indexes.length });
const cores = fc.constantFrom([orchestra], [sequenceMiddleware, combineMiddleware]);

test('in any order, each takes its own actions and no other', () => {
  useClock();
  const property = fc.asyncProperty(orders, cores, async (order, core) => {
    const { api, heard, dispatch, getState } = setUp(order, core);
    const effect = ({ type }) => heard.push(type);
    const waiting = dispatch(waitFor('payload'));
    const payload = [
      () => ({ types: typesOf('types'), payload: { promise: Promise.resolve(1) } }),
      () => ({ type: 'payload', payload: Promise.resolve(2), effect }),
      () => ({ types: typesOf('call'), payload: [], callAPI: async () => 3, effect }),
      () => ({ type: 'await', AWAIT_MARKER, payload: { four: Promise.resolve(4) } }),
      () => api.endpoints.read.initiate(5),
      () => [act('remote'), act('constructor'), act('__proto__'), () => 6],
    ];
    const results = [];
    for (const creator of payload)
      results.push(...(await dispatch({ types: typesOf('group'), payload: [creator] }).unwrap()));
    assert.deepEqual(results, [1, 2, 3, { four: 4 }, 5, 6]);
    assert.deepEqual(
      getState().types.filter((type) => !type.startsWith('group')),
      [
        ...[
          'types',
          'types ok',
          'payload',
          'call',
          'call ok',
          getPendingActionType('await'),
          'await',
        ],
        ...['finished', 'remote', 'constructor', '__proto__'],
      ],
    );
    assert.deepEqual(
      [heard.toSorted(), (await waiting).payload],
      [[2, 'call', 'call ok', 'payload'], 2],
    );
  });
  return fc.assert(property, { seed: 1, numRuns: 60 });
});

test('null and other odd values pass through all of ours', () => {
  const ours = [
    orchestra,
    promiseMiddleware,
    callApiMiddleware,
    awaitMiddleware,
    actionEffectMiddleware,
    createEffects({ '*': assert.fail }),
    createRemotes({ any: assert.fail }),
  ];
  const store = createStore({ middleware: [...ours, () => () => (action) => [action]] });
  for (const value of [null, undefined, 0, 'text', {}, { payload: null }])
    assert.deepEqual(store.dispatch(value), [value]);
});

async function providersAndSubscribers(sequence, settle) {
  const store = createStore({ middleware: [orchestra, promiseMiddleware] });
  const gates = { providers: deferred(), subscribers: deferred() };
  const get = (name) => () => ({ types: typesOf(name), payload: { promise: gates[name].promise } });
  const run = store.dispatch({
    types: typesOf('all'),
    payload: [get('providers'), get('subscribers')],
    sequence,
  });
  gates.providers[settle]();
  await flush();
  gates.subscribers.resolve();
  await run;
  return store.types().join(', ');
}

test('providers and subscribers: the two documented orders, and ERROR when one fails', async () => {
  assert.equal(
    await providersAndSubscribers(true, 'resolve'),
    'all, providers, providers ok, subscribers, subscribers ok, all ok',
  );
  assert.equal(
    await providersAndSubscribers(false, 'resolve'),
    'all, providers, subscribers, providers ok, subscribers ok, all ok',
  );
  assert.equal(
    await providersAndSubscribers(true, 'reject'),
    'all, providers, providers failed, all failed',
  );
  assert.equal(
    await providersAndSubscribers(false, 'reject'),
    'all, providers, subscribers, providers failed, subscribers failed, all failed',
  );
});

test.run();
