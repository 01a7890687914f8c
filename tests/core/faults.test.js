// Cases in which the core once hung, lost something or kept something.
import assert from 'node:assert/strict';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import * as lib from 'redux-orchestra';
import { createDurableFlow } from 'redux-orchestra/durable';
import { thunk } from 'redux-thunk';
import { createApp } from '../durable/app.js';
import {
  act,
  captureConsole,
  createStore,
  deferred,
  fail,
  give,
  group,
  leftovers,
  stalled,
  watch as follow,
} from '../harness/store.js';
import { flush, suite, takeUnhandled } from '../harness/suite.js';
import { createAsyncThunk } from '../harness/toolkit.js';

const { cancelAll, createOrchestra, ensure, parallel, settled, shared, shield, watch } = lib;

const test = suite('faults of the core');

for (const [how, wrap] of Object.entries({
  'a watcher': shield,
  'two watchers': (watcher) => shield(parallel([watcher, watch('c', () => null)])),
  'a shared watcher': (watcher) => shield(shared('k', watcher)),
})) {
  test(`a shield around ${how} spares nothing from cancelAll`, async () => {
    const store = createStore();
    store.dispatch(watch('a', () => stalled));
    store.dispatch(wrap(watch('b', () => act('a'))));
    store.dispatch(act('b'));
    const run = follow(store.dispatch(cancelAll()));
    await flush();
    assert.equal(run.state, 'fulfilled');
  });
}

test('a step that a shield has set off is aborted once that shield only watches', async () => {
  const store = createStore();
  const gate = deferred();
  store.dispatch(watch('a', () => ensure(stalled, () => act('aborted'))));
  store.dispatch(shield([act('a'), gate.step, watch('b', () => null)]));
  store.dispatch(cancelAll());
  await flush();
  assert.deepEqual(store.types(), ['a']);
  gate.resolve();
  await flush();
  assert.deepEqual(store.types(), ['a', 'aborted']);
});

for (const [how, options] of Object.entries({
  'without a monitor': {},
  'with onError': { onError() {} },
})) {
  test(`a pending request keeps nothing of later requests, ${how}`, async () => {
    setFlagsFromString('--expose-gc');
    const store = createStore({ middleware: [createOrchestra(options), thunk] });
    const run = store.dispatch([createAsyncThunk('slow', stalled)()]);
    const quick = createAsyncThunk('quick', async () => {});
    await store.dispatch(quick());
    const note = new WeakRef(run.orchestraFrame.store.requests.last);
    await store.dispatch(quick());
    await flush();
    runInNewContext('gc')();
    assert.equal(note.deref(), undefined);
    run.abort();
  });
}

for (const [what, error] of [
  ['a string', 'offline'],
  ['undefined', undefined],
  ['one object', new Error('Offline')],
]) {
  test(`a watcher's step that fails with ${what} is printed, though a group has failed with that before`, async () => {
    const lines = captureConsole();
    const store = createStore();
    store.dispatch(watch('go', () => fail(error)));
    store.dispatch(watch('shown', () => group([() => fail(error)])));
    store.dispatch(act('shown'));
    await flush();
    assert.equal(lines.length, 0);
    store.dispatch(act('go'));
    await flush();
    assert.equal(lines.length, 1);
  });
}

for (const builder of [parallel, settled]) {
  test(`${builder.name} ignores what onProgress gives, unless it is a step`, async () => {
    const store = createStore();
    const results = [
      Promise.resolve(),
      { done: 1 },
      new Map(),
      act('action'),
      [act('array')],
      (dispatch) => dispatch(act('thunk')),
    ];
    await store.dispatch(
      builder(
        results.map(() => give(1)),
        { onProgress: ({ done }) => results[done - 1] },
      ),
    );
    assert.deepEqual(store.types(), ['action', 'array', 'thunk']);
  });
}

function breakConsole() {
  captureConsole();
  console.warn = console.error = () => assert.fail('The console was used');
}

test('runs settle and watchers go on when the console throws', async () => {
  breakConsole();
  const store = createStore();
  store.dispatch(watch('go', () => [act('heard'), fail(new Error('Offline'))]));
  const observed = createStore({
    middleware: [createOrchestra({ onError: () => assert.fail('Bug') }), thunk],
  });
  const runs = [
    store.dispatch([async () => act('returned'), act('next')]),
    store.dispatch([async () => ({ error: 'No' }), act('next')]),
    store.dispatch(group([() => () => undefined.length])),
    observed.dispatch(ensure(fail('first'), () => fail('second'))),
  ].map(follow);
  for (let count = 0; count < 2; count++) await flush().then(() => store.dispatch(act('go')));
  await takeUnhandled();
  assert.deepEqual(
    runs.map(({ state }) => state),
    ['fulfilled', 'fulfilled', 'fulfilled', 'rejected'],
  );
  assert.equal(store.types().filter((type) => type === 'heard').length, 2);
});

test('the outbox goes on when the console throws', async () => {
  breakConsole();
  const send = createDurableFlow('send', async (isStuck) => (isStuck ? new Date() : 'Sent'));
  const app = createApp({ onError: undefined });
  app.open([send]);
  const ends = await Promise.all([true, false].map((isStuck) => app.dispatch(send(isStuck))));
  await takeUnhandled();
  assert.deepEqual(
    ends.map(({ type }) => type),
    ['send/suspend', 'send/success'],
  );
});

for (const first of ['a step', 'no step']) {
  test(`an aborted request has its rejected action, though ${first} with the same id has ended`, async () => {
    const store = createStore();
    const load = createAsyncThunk('load', (promise) => promise, { idGenerator: () => 'same' });
    const gate = deferred();
    const other = store.dispatch(first === 'a step' ? [load(gate.promise)] : load(gate.promise));
    const run = store.dispatch([load(stalled())]);
    gate.resolve();
    await other;
    run.abort();
    await run.catch(() => {});
    assert.deepEqual(store.types().slice(2), ['load/fulfilled', 'load/rejected']);
  });
}

test('the predicate of each listening builder gets the state before the action', async () => {
  const store = createStore();
  const seen = {};
  const noting = (name) => (_, state, previous) =>
    void (seen[name] ??= []).push([previous.count, state.count]);
  const run = store.dispatch(
    parallel([
      watch(noting('watch'), () => null),
      lib.waitFor(['never', noting('waitFor')]),
      lib.inbox(noting('inbox'), () => stalled),
      lib.abortOn(noting('abortOn'), stalled),
      lib.failOn(noting('failOn'), stalled),
    ]),
  );
  store.dispatch([act('a'), act('b')]);
  run.abort();
  assert.deepEqual(
    Object.values(seen),
    Array(5).fill([
      [0, 1],
      [1, 2],
    ]),
  );
});

test('leftovers fails for a table that it cannot find, and does not count it as empty', async () => {
  const run = createStore().dispatch([act('a')]);
  const { slots, requests } = run.orchestraFrame.store;
  assert.equal(leftovers(run), 0);
  slots.set('renamed', new Set([1]));
  assert.throws(() => leftovers(run), /does not know the slot "renamed"/);
  slots.clear();
  delete requests.open;
  assert.throws(() => leftovers(run), /cannot find a table/);
});

test.run();
