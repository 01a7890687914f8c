import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { createReducer } from '@reduxjs/toolkit';
import {
  clearStatus,
  createFlow,
  createOrchestra,
  latest,
  selectStatus,
  statusReducer,
  task,
  track,
  waitFor,
} from 'redux-orchestra';
import { message } from '../harness/mode.js';
import {
  act,
  captureConsole,
  createStore,
  createToolkitStore,
  deferred,
  fail,
  give,
  leftovers,
  rejectionOf,
  throwing,
} from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';

const test = suite('named flows and status');

/** Runs the step that it is called with. */
const load = createFlow('load', (step) => step);
const phaseOf = (store, key = load) => selectStatus(store.getState(), key).phase;

test('a flow behaves like a group, and its actions carry arg and runId', async () => {
  const double = createFlow('double', (number) => [act('inside'), give(number * 2)]);
  const last = createReducer(0, (builder) =>
    builder.addCase(double.success, (_, { payload }) => payload),
  );
  const store = createToolkitStore({ reducers: { last } });
  const waiting = store.dispatch(waitFor(double.success));
  const run = store.dispatch(double(2));
  assert.equal(await run, await waiting);
  assert.deepEqual(
    [await run.unwrap(), store.getState().last, await store.dispatch([double(3)])],
    [4, 4, 6],
  );
  assert.deepEqual(store.types().slice(0, 3), ['double/start', 'inside', 'double/success']);
  const metas = store.actions.filter(({ meta }) => meta).map(({ meta }) => [meta.arg, meta.runId]);
  assert.deepEqual(metas, [
    [2, '1'],
    [2, '1'],
    [3, '2'],
    [3, '2'],
  ]);
});

test('the four cases have type, match and toString', () => {
  for (const name of ['start', 'success', 'error', 'abort']) {
    const type = `load/${name}`;
    assert.deepEqual(
      [load[name].type, `${load[name]}`, load[name]({ meta: 1 })],
      [type, type, { type, meta: 1 }],
    );
    assert.deepEqual([act(type), act('other'), null].map(load[name].match), [true, false, false]);
  }
});

test('under a default configureStore, success, failure and abort log nothing', async () => {
  const logged = captureConsole();
  const store = createToolkitStore();
  const error = Object.assign(new Error('no'), { code: 'E_NO', socket: new Map() });
  for (const wrap of [load, (step) => track('k', step)]) {
    await store.dispatch(wrap(give(1)));
    assert.equal(await rejectionOf(store.dispatch(wrap(fail(error))).unwrap()), error);
    store.dispatch(wrap(deferred().step)).abort(new Error('why'));
  }
  await store.dispatch(track('k', give(new Map())));
  assert.deepEqual(logged, []);
  assert.deepEqual(store.actions[3].payload, {
    name: 'Error',
    message: 'no',
    stack: error.stack,
    code: 'E_NO',
  });
  assert.deepEqual([store.actions[5].type, store.actions[5].meta.aborted], ['load/abort', true]);
});

test('plain errors stay whole, errors of other realms are mapped, and serializeError overrides', async () => {
  const payloadOf = async (error, options) =>
    (
      await createStore({ middleware: [createOrchestra(options)] }).dispatch(
        createFlow('f', throwing(error))(),
      )
    ).payload;
  for (const plain of [{ status: 404, data: { a: 1 } }, 'text', ['list']])
    assert.equal(await payloadOf(plain), plain);
  assert.deepEqual(Object.keys(await payloadOf(runInNewContext('new Error("no")'))), [
    'name',
    'message',
    'stack',
  ]);
  assert.equal(
    await payloadOf(new Error('no'), { serializeError: ({ message }) => message }),
    'no',
  );
});

test('a status goes through its phases, and clearStatus resets it', async () => {
  const store = createStore();
  assert.equal(phaseOf(store), 'idle');
  const run = store.dispatch(load(give()));
  assert.equal(phaseOf(store, 'load'), 'pending');
  await run;
  assert.deepEqual(selectStatus(store.getState(), load), { phase: 'success' });
  await store.dispatch(load(fail('no')));
  assert.deepEqual(selectStatus(store.getState(), load), { phase: 'error', error: 'no' });
  store.dispatch(load(deferred().step)).abort();
  assert.deepEqual(selectStatus(store.getState(), load), { phase: 'aborted' });
  store.dispatch(clearStatus(load));
  assert.deepEqual([store.getState().orchestra, leftovers(run)], [{ version: 1, buckets: {} }, 0]);
});

test('it is pending while any run is live, then has the outcome of the last to start', async () => {
  for (const order of [
    [0, 1],
    [1, 0],
  ]) {
    const store = createStore();
    const gates = [deferred(), deferred()];
    const end = [() => gates[0].resolve(), () => gates[1].reject('newest')];
    store.dispatch(track('load', gates[0].step));
    const pending = selectStatus(store.getState(), load);
    store.dispatch(load(gates[1].step));
    end[order[0]]();
    await flush();
    assert.equal(selectStatus(store.getState(), load), pending);
    end[order[1]]();
    await flush();
    assert.deepEqual(selectStatus(store.getState(), load), { phase: 'error', error: 'newest' });
  }
});

test('with latest inside, a flow stays pending from the old run to the new', async () => {
  const store = createStore();
  const phases = new Set();
  store.subscribe(() => phases.add(phaseOf(store)));
  store.dispatch(load(latest('k', deferred().step)));
  await store.dispatch(load(latest('k', give())));
  assert.deepEqual([...phases], ['pending', 'success']);
});

test('the key option gives each argument its own status', async () => {
  const user = createFlow('user', ({ id }) => id === 2 && fail('no'), { key: ({ id }) => id });
  const store = createStore();
  await Promise.all([store.dispatch(user({ id: 1 })), store.dispatch(user({ id: 2 }))]);
  assert.deepEqual([user.key({ id: 1 }), load.key()], ['user/1', 'load']);
  assert.deepEqual(
    ['user/1', 'user/2', 'user'].map((key) => phaseOf(store, key)),
    ['success', 'error', 'idle'],
  );
});

test("track keeps the step's outcome, and any string is a key", async () => {
  const store = createStore();
  for (const key of ['__proto__', 'constructor', '']) {
    assert.equal(phaseOf(store, key), 'idle');
    assert.equal(await store.dispatch(track(key, give(1))), 1);
    assert.equal(selectStatus(JSON.parse(JSON.stringify(store.getState())), key).phase, 'success');
  }
  assert.equal(await rejectionOf(store.dispatch(track('k', fail('no')))), 'no');
});

test('status state survives JSON, and an entry saved while pending ends with the next run', async () => {
  const first = createStore();
  await rejectionOf(first.dispatch(track('failed', fail(new Error('no')))));
  await rejectionOf(first.dispatch(track('empty', fail())));
  first.dispatch(load(deferred().step));
  const { orchestra } = JSON.parse(JSON.stringify(first.getState()));
  assert.deepEqual(orchestra, first.getState().orchestra);

  const second = createToolkitStore({ preloadedState: { orchestra } });
  assert.equal(phaseOf(second), 'pending');
  await second.dispatch(load(give()));
  assert.deepEqual([phaseOf(second), phaseOf(second, 'failed')], ['success', 'error']);
});

test('format version 1, as users have stored it, opens whole', () => {
  const stored =
    '{"version":1,"buckets":{"97":{"a":{"phase":"success"}},"57":{"ab":{"phase":"error","error":{"status":500}}}}}';
  const orchestra = statusReducer(JSON.parse(stored), act('any'));
  assert.deepEqual(selectStatus({ orchestra }, 'a'), { phase: 'success' });
  assert.deepEqual(selectStatus({ orchestra }, 'ab'), { phase: 'error', error: { status: 500 } });
});

test('selectStatus says so if the reducer is not mounted', () => {
  assert.throws(
    () => selectStatus({}, 'k'),
    message(/state\.orchestra must be.*Mount statusReducer/),
  );
});

test("a status's error has no stack, at any depth, while the action and unwrap keep it", async () => {
  const error = new Error('Outer', { cause: new Error('Inner') });
  const nested = (thrown) => ({ details: [{ stack: thrown.stack, code: 7 }] });
  for (const serializeError of [undefined, nested]) {
    const store = createStore({ middleware: [createOrchestra({ serializeError })] });
    const run = store.dispatch(createFlow('load', fail(error))());
    await store.dispatch(track('tracked', task(fail(error)))).catch(() => {});
    assert.match(JSON.stringify((await run).payload), /"stack"/);
    assert.equal(await run.unwrap().catch((thrown) => thrown), error);
    assert.doesNotMatch(JSON.stringify(store.getState()), /stack/);
    assert.match(JSON.stringify(selectStatus(store.getState(), 'load').error), /Inner|"code":7/);
  }
});

test('clearStatus() removes every entry that is not pending, and nothing else', async () => {
  const store = createStore();
  store.dispatch(track('pending', deferred().step));
  await store.dispatch([track('done', null), track('failed', fail('No'))]).catch(() => {});
  const orchestra = statusReducer({ ...store.getState().orchestra, _persist: {} }, clearStatus());
  assert.deepEqual(
    [
      ['pending', 'done', 'failed'].map((key) => selectStatus({ orchestra }, key).phase),
      orchestra._persist,
    ],
    [['pending', 'idle', 'idle'], {}],
  );
  assert.throws(() => clearStatus(undefined), /clearStatus: key/);
});

test.run();
