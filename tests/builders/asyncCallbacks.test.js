import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { isProduction, message } from '../harness/mode.js';
import {
  act,
  captureConsole,
  createStore,
  createToolkitStore,
  deferred,
  fail,
  give,
  group,
  rejectionOf,
  watch,
} from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { createAsyncThunk } from '../harness/toolkit.js';

const test = suite('a callback that is async');

const failure = new Error('No');

/** Each makes a step that calls `callback` once. */
const BUILDERS = {
  createFlow: (callback) => [o.createFlow('save', callback)()],
  chain: (callback) => o.chain(null, callback),
  recover: (callback) => o.recover(o.task(fail(failure)), callback),
  ensure: (callback) => o.ensure(null, callback),
  stream: (callback) => o.stream(({ emit, end }) => (emit(), end()), callback),
  undoable: (callback) =>
    o.recover(o.transaction([o.undoable(act('write'), callback), o.task(fail(failure))])),
};

for (const [name, build] of Object.entries(BUILDERS)) {
  test(`${name} awaits it, with no redux-thunk, and no middleware sees its promise`, async () => {
    const seen = [];
    const spy = () => (next) => (action) => (seen.push(action), next(action));
    const store = createStore({ middleware: [o.orchestra, spy] });
    const gate = deferred();
    const run = watch(store.dispatch(build(async () => gate.promise)));
    await flush();
    assert.equal(run.state, 'pending');
    gate.resolve(7);
    await flush();
    const gives = /createFlow|chain|recover/.test(name)
      ? 7
      : name === 'ensure'
        ? undefined
        : run.value;
    assert.deepEqual(
      [run.state, run.value, seen.filter(({ type }) => !type)],
      ['fulfilled', gives, []],
    );
  });
}

test('a watcher awaits it, and its rejection is reported', async () => {
  const errors = [];
  const store = createStore({
    middleware: [o.createOrchestra({ onError: (error) => errors.push(error) })],
  });
  const gate = deferred();
  store.dispatch(o.watch('go', async () => gate.promise));
  const idle = watch(store.dispatch([act('go'), o.idle()]));
  await flush();
  assert.equal(idle.state, 'pending');
  gate.reject(failure);
  await flush();
  assert.deepEqual([idle.state, errors], ['fulfilled', [failure]]);
});

test("its promise is read as a thunk's is", async () => {
  const { dispatch, types } = createToolkitStore();
  const load = createAsyncThunk('load', (work) => work());
  const from = (callback) => dispatch(o.chain(null, callback));
  assert.equal(await from(() => dispatch(load(give(7)))), 7);
  assert.equal((await rejectionOf(from(async () => dispatch(load(fail(failure)))))).message, 'No');
  assert.equal(await rejectionOf(from(fail(failure))), failure);
  const run = from(() => dispatch(load(() => deferred().promise)));
  run.abort();
  await rejectionOf(run);
  assert.equal(types().at(-1), 'load/rejected');
});

test('a step as its value is never run, and is refused', async () => {
  captureConsole();
  const store = createStore();
  const step = () => assert.fail('It ran');
  for (const value of [step, o.delay(1), group([step]), [act('a'), step], [[step]]]) {
    const error = await rejectionOf(store.dispatch(o.chain(null, async () => value)));
    assert.match(error.message, message(/chain: the value of an async callback must.* Use task/));
    assert.equal(error.name, 'TypeError');
  }
  assert.deepEqual(store.types(), []);
});

test('an action as its value is the result, and gets one warning unless it was dispatched', async () => {
  const logged = captureConsole();
  const store = createStore();
  const from = (callback) => store.dispatch(o.chain(null, callback));
  await from(async () => store.dispatch(act('sent')));
  await from(async () => ({ type: 'book', title: 'Data' }));
  await from(async () => []);
  assert.equal(logged.length, 0);
  assert.deepEqual(await from(async () => [act('lost')]), [act('lost')]);
  assert.deepEqual(await from(async () => act('lost')), act('lost'));
  assert.deepEqual([store.types(), logged.length], [['sent'], isProduction ? 0 : 1]);
});

test.run();
