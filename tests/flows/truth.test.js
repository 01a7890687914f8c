import assert from 'node:assert/strict';
import { applyMiddleware, legacy_createStore } from 'redux';
import * as o from 'redux-orchestra';
import { persistStore } from 'redux-persist';
import { importExample } from '../docs/blocks.js';
import {
  act,
  createStore,
  deferred,
  fail,
  leftovers,
  rejectionOf,
  stalled,
} from '../harness/store.js';
import { afterTest, flush, suite } from '../harness/suite.js';
import { thunk } from 'redux-thunk';

const test = suite('the status tells the truth');

const load = o.createFlow('load', (step) => step);
const statusOf = (store) => o.selectStatus(store.getState(), 'load');

for (const [name, wrap, prefix] of [
  ['a named flow', load, 'load'],
  ['track', (step) => o.track('load', step), 'orchestra'],
]) {
  test(`${name}: of two runs that share a load, the second is aborted`, async () => {
    for (const [settle, phase] of [
      ['resolve', 'success'],
      ['reject', 'error'],
    ]) {
      const [store, gate] = [createStore(), deferred()];
      const [first, second] = [1, 2].map(() => store.dispatch(wrap(o.shared('k', gate.step))));
      second.abort();
      assert.equal(statusOf(store).phase, 'pending');
      gate[settle]('x');
      await Promise.allSettled([first, second]);
      assert.equal(statusOf(store).phase, phase);
    }
  });

  test(`${name}: a reducer throws on the end action`, async () => {
    for (const [end, step] of [
      ['success', null],
      ['error', fail('no')],
      ['abort', stalled],
    ]) {
      const onAction = ({ type }) => {
        if (type === `${prefix}/${end}`) throw new Error('the reducer');
      };
      const store = createStore({ onAction });
      const run = store.dispatch(wrap(step));
      if (end === 'abort') run.abort();
      assert.equal((await rejectionOf(run)).message, 'the reducer');
      assert.deepEqual(
        [statusOf(store).phase, statusOf(store).error.message],
        ['error', 'the reducer'],
      );
      assert.deepEqual(
        [store.types(), leftovers(run)],
        [[`${prefix}/start`, 'orchestra/status'], 0],
      );
    }
  });

  test(`${name}: a middleware restarts it from its error action, before the reducer`, async () => {
    for (const isSynchronous of [false, true]) {
      const gate = deferred();
      const restart = (api) => (next) => (action) => {
        if (action.type === `${prefix}/error`) api.dispatch(wrap(isSynchronous ? null : gate.step));
        return next(action);
      };
      const store = createStore({ middleware: [o.orchestra, thunk, restart] });
      await store.dispatch(o.recover(wrap(fail('no'))));
      assert.equal(statusOf(store).phase, isSynchronous ? 'success' : 'pending');
      gate.resolve();
      await flush();
      assert.equal(statusOf(store).phase, 'success');
    }
  });

  test(`${name}: a cleared outcome does not come back`, async () => {
    const [store, gate] = [createStore(), deferred()];
    const older = store.dispatch(wrap(gate.step));
    await store.dispatch(o.recover(wrap(fail('cleared'))));
    store.dispatch(o.clearStatus('load'));
    gate.resolve();
    await older;
    assert.deepEqual(statusOf(store), { phase: 'success' });
  });
}

test('a plain error keeps status, cause and errors, and survives a circle', async () => {
  const store = createStore();
  const errorOf = async (step) => {
    await store.dispatch(load(step));
    const { error } = statusOf(store);
    assert.deepEqual(JSON.parse(JSON.stringify(error)), error);
    return error;
  };
  assert.deepEqual(await errorOf(fail(new Response('', { status: 429 }))), { status: 429 });

  const write = o.undoable(act('write'), () => fail(new RangeError('undo')));
  const { name, cause, errors } = await errorOf(o.transaction([write, fail(new Error('pay'))]));
  assert.deepEqual(
    [name, cause.message, errors.length, errors[0].name],
    ['RollbackError', 'pay', 1, 'RangeError'],
  );

  const circle = new Error('outer', { cause: new AggregateError([], 'inner') });
  circle.cause.errors.push(circle);
  assert.deepEqual((await errorOf(fail(circle))).cause.errors, [null]);
});

test('dehydrateStatus drops pending entries and every stack, and changes nothing', async () => {
  const store = createStore();
  store.dispatch(o.track('pending', stalled));
  store.dispatch(o.track('done', null));
  await store.dispatch(load(fail(new Error('outer', { cause: new Error('inner') }))));
  const state = store.getState().orchestra;
  const before = JSON.stringify(state);
  const orchestra = o.dehydrateStatus(state);
  const error = { name: 'Error', message: 'outer', cause: { name: 'Error', message: 'inner' } };
  assert.deepEqual(
    ['pending', 'done', 'load'].map((key) => o.selectStatus({ orchestra }, key)),
    [{ phase: 'idle' }, { phase: 'success' }, { phase: 'error', error }],
  );
  assert.deepEqual([orchestra.version, JSON.stringify(state)], [1, before]);
  assert.throws(() => o.dehydrateStatus(store.getState()), /dehydrateStatus: state/);
});

test("with the docs' recipe, redux-persist brings a pending flow back as idle", async () => {
  globalThis.reducer = (state = {}) => state;
  afterTest(() => delete globalThis.reducer);
  const { persisted } = await importExample('guides/status', 'Persisting it');
  const disk = new Map();
  const storage = {
    getItem: async (key) => disk.get(key),
    setItem: async (key, text) => disk.set(key, text),
  };
  async function openPage() {
    const store = legacy_createStore(persisted(storage), applyMiddleware(o.orchestra, thunk));
    await new Promise((resolve) => (store.persistor = persistStore(store, null, resolve)));
    return store;
  }
  const first = await openPage();
  first.dispatch([o.track('done', null), load(stalled)]);
  await first.persistor.flush();
  const second = await openPage();
  assert.deepEqual(
    [statusOf(first), statusOf(second), o.selectStatus(second.getState(), 'done')],
    [{ phase: 'pending' }, { phase: 'idle' }, { phase: 'success' }],
  );
  await second.persistor.flush();
});

test.run();
