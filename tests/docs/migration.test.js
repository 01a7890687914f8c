// What the migration guide says of other libraries, checked against those libraries.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import axios from 'axios';
import { applyMiddleware, compose, legacy_createStore } from 'redux';
import { createOrchestra, orchestra } from 'redux-orchestra';
import { promiseMiddleware } from 'redux-orchestra/requests';
import createSagaMiddleware from 'redux-saga';
import { takeEvery } from 'redux-saga/effects';
import { thunk } from 'redux-thunk';
import { original } from '../harness/original.js';
import { reply, serve } from '../harness/server.js';
import {
  act,
  captureConsole,
  createStore,
  give,
  group,
  rejectionOf,
  stalled,
} from '../harness/store.js';
import { flush, suite, takeUnhandled } from '../harness/suite.js';
import { importExample } from './blocks.js';

const test = suite('the migration guide');

const require = createRequire(import.meta.url);

async function checkIsFailure(heading, middleware, request) {
  captureConsole();
  const { isFailure } = await importExample('migration/older-libraries', heading);
  const flow = (options, isOk) =>
    createStore({ middleware: [createOrchestra(options), middleware] }).dispatch([
      request(isOk),
      act('next'),
    ]);
  assert.deepEqual(
    [await flow({}, false), await flow({ isFailure }, true)],
    [act('next'), act('next')],
  );
  assert.ok((await rejectionOf(flow({ isFailure }, false))).error);
}

test('redux-axios-middleware stops a flow with its isFailure, and only with that', async () => {
  const { url } = await serve((request, response) =>
    reply(response, request.url === '/true' ? 200 : 500),
  );
  const middleware = original('redux-axios-middleware')(
    axios.create({ baseURL: url, proxy: false }),
  );
  await checkIsFailure('redux-axios-middleware', middleware, (isOk) =>
    act('LOAD', { request: { url: `/${isOk}` } }),
  );
});

test('so does redux-pack', async () => {
  const request = (isOk) => ({
    type: 'LOAD',
    promise: isOk ? Promise.resolve(1) : Promise.reject('no'),
  });
  await checkIsFailure('redux-pack', require('redux-pack').middleware, request);
});

test('an error action that nobody awaits was silent in redux-sequence-action', async () => {
  for (const [middleware, unhandled] of [
    [original('redux-sequence-action'), []],
    [orchestra, ['no']],
  ]) {
    createStore({ middleware: [middleware, thunk] }).dispatch([
      give({ type: 'a', error: true, payload: 'no' }),
    ]);
    assert.deepEqual(await takeUnhandled(), unhandled);
  }
});

test('a group in order starts sooner than in redux-combine-actions, unless it waits first', async () => {
  const orderWith = async (middleware, ...first) => {
    const { dispatch, types } = createStore({ middleware: [middleware, thunk] });
    dispatch(group([...first, () => act('a')], { sequence: true }));
    dispatch(act('other'));
    await flush();
    return types().join();
  };
  assert.equal(await orderWith(original('redux-combine-actions')), 'START,other,a,SUCCESS');
  assert.equal(await orderWith(createOrchestra({ asyncStart: true })), 'START,a,SUCCESS,other');
  assert.equal(await orderWith(orchestra, () => () => Promise.resolve()), 'START,other,a,SUCCESS');
});

test('redux-multi gave an array, and did not wait for a promise in a payload', async () => {
  const seenWith = async (middleware) => {
    const { dispatch, types } = createStore({ middleware: [middleware, promiseMiddleware] });
    dispatch([act('slow', stalled()), act('next')]);
    return [types(), await dispatch([act('a'), act('b')])];
  };
  assert.deepEqual(await seenWith(original('redux-multi')), [['next'], [act('a'), act('b')]]);
  assert.deepEqual(await seenWith(orchestra), [[], act('b')]);
});

test('a saga heard a batch of redux-batch as one action, and now hears each', () => {
  const heardWith = (enhance) => {
    const [sagas, heard] = [createSagaMiddleware(), []];
    const store = legacy_createStore(() => 0, enhance(sagas));
    sagas.run(function* () {
      yield takeEvery('*', ({ type }) => heard.push(type));
    });
    store.dispatch([act('a'), act('b')]);
    return heard;
  };
  const { reduxBatch } = require('@manaflair/redux-batch');
  assert.deepEqual(
    heardWith((sagas) => compose(applyMiddleware(sagas), reduxBatch)),
    [undefined],
  );
  assert.deepEqual(
    heardWith((sagas) => applyMiddleware(orchestra, sagas)),
    ['a', 'b'],
  );
});

test.run();
