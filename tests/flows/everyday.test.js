import assert from 'node:assert/strict';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import * as o from 'redux-orchestra';
import { persistReducer, persistStore } from 'redux-persist';
import {
  captureConsole,
  createStore,
  createToolkitStore,
  deferred,
  fail,
  give,
  stalled,
} from '../harness/store.js';
import { suite } from '../harness/suite.js';

const test = suite('cancelling a flow, merging status, and settled in a flow');

const stateOf = (phases) =>
  Object.entries(phases).reduce(
    (state, [key, phase]) => o.statusReducer(state, { meta: { orchestra: { key, phase } } }),
    undefined,
  );

test('flow.cancel aborts the runs under one key, or all, of that flow alone', async () => {
  const { dispatch, actions } = createStore();
  const upload = o.createFlow('upload', () => stalled, { key: (id) => id });
  const aborted = () =>
    actions.filter(({ type }) => type.endsWith('abort')).map(({ meta }) => meta.arg);
  for (const step of [
    upload(0),
    upload(0),
    upload(2),
    o.createFlow('upload/0', () => stalled)('other'),
    o.queue('q', upload(3)),
  ])
    dispatch(step);
  dispatch(upload.cancel(0));
  assert.deepEqual(aborted(), [0, 0]);
  assert.equal(await dispatch(upload.cancel()), undefined);
  assert.deepEqual(aborted(), [0, 0, 2]);
});

test('mergeStatus lets the newer entry win, unless the older is pending', () => {
  const older = { ...stateOf({ a: 'pending', b: 'error', c: 'success' }), _persist: 1 };
  const newer = stateOf({ a: 'error', b: 'success', ['__proto__']: 'error' });
  const expected = stateOf({ a: 'pending', b: 'success', c: 'success', ['__proto__']: 'error' });
  assert.deepEqual(o.mergeStatus(older, newer), { ...expected, _persist: 1 });
  assert.deepEqual(
    [o.mergeStatus(older), o.mergeStatus(undefined, newer), o.mergeStatus()],
    [older, newer, { version: 1, buckets: {} }],
  );
  assert.throws(() => o.mergeStatus(older, { orchestra: newer }), /mergeStatus: newer/);
});

for (const key of ['root', 'status']) {
  test(`rehydrating the ${key} keeps what this store has recorded, and leaves out a stored spinner`, async () => {
    for (const phases of [{ a: 'error', b: 'error', c: 'pending' }, { a: 'error' }]) {
      const stored = key === 'root' ? { orchestra: stateOf(phases) } : stateOf(phases);
      const text = JSON.stringify(stored, (name, value) =>
        Object.hasOwn(stored, name) && value === stored[name] ? JSON.stringify(value) : value,
      );
      const reading = deferred();
      const config = { key, timeout: 0, storage: { getItem: reading.step, setItem: give() } };
      const reducer =
        key === 'root'
          ? persistReducer(config, combineReducers({ orchestra: o.statusReducer }))
          : combineReducers({ orchestra: persistReducer(config, o.statusReducer) });
      const store = legacy_createStore(reducer, applyMiddleware(o.orchestra));
      const rehydrated = new Promise((done) => persistStore(store, null, done));
      store.dispatch(o.track('a', o.task(stalled)));
      reading.resolve(text);
      await rehydrated;
      assert.deepEqual(
        [...'abc'].map((one) => o.selectStatus(store.getState(), one).phase),
        ['pending', phases.b ?? 'idle', 'idle'],
      );
    }
  });
}

test("another slice's rehydration is ignored, even if it has buckets", () => {
  const state = stateOf({ a: 'success' });
  for (const payload of [
    undefined,
    { buckets: {} },
    { version: 1, buckets: { 1: { photos: { phase: 'success' } } } },
    { buckets: ['a', null] },
  ]) {
    assert.equal(o.statusReducer(state, { type: 'persist/REHYDRATE', key: 's3', payload }), state);
  }
});

test('the errors that settled records are plain in the success action, and whole in unwrap()', async () => {
  const [logged, { dispatch }, boom] = [captureConsole(), createToolkitStore(), new Error('boom')];
  const lookalike = { status: 'rejected', reason: { own: true } };
  const inner = o.createFlow('inner', () => o.settled({ news: fail(boom) }));
  const run = dispatch(
    o.createFlow('outer', () => [
      [o.settled([fail(boom)]), o.parallel({ inner: inner() }), give(lookalike)],
    ])(),
  );
  const [{ payload }, result] = [await run, await run.unwrap()];
  const plain = { name: 'Error', message: 'boom', stack: boom.stack };
  assert.deepEqual(
    [payload[0][0].reason, payload[1].inner.news.reason, logged],
    [plain, plain, []],
  );
  assert.ok(
    payload[2] === lookalike &&
      result[0][0].reason === boom &&
      result[1].inner.news.reason === boom,
  );
  const custom = createToolkitStore({ before: [o.createOrchestra({ serializeError: String })] });
  assert.equal((await custom.dispatch(inner())).payload.news.reason, 'Error: boom');
});

test.run();
