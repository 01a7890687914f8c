import assert from 'node:assert/strict';
import { createAsyncThunk } from '@reduxjs/toolkit';
import { cancel, debounce, ensure, latest, queue, shared, throttle } from 'redux-orchestra';
import {
  act,
  createStore,
  createToolkitStore,
  deferred,
  fail,
  give,
  group,
  leftovers,
  rejectionOf,
  useClock,
  watch,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('keyed builders');

test('latest: a slow search, then a fast one. The first ends before the second starts', async () => {
  const store = createToolkitStore();
  const slow = deferred();
  const search = createAsyncThunk('search', (query) => (query === 'slow' ? slow.promise : query));
  store.dispatch(latest('search', search('slow')));
  await flush();
  assert.equal(await store.dispatch(latest('search', search('fast'))), 'fast');
  slow.resolve();
  await flush();
  assert.deepEqual(
    store.actions.map(({ type, meta }) => `${type} ${meta.arg}`),
    ['search/pending slow', 'search/rejected slow', 'search/pending fast', 'search/fulfilled fast'],
  );
});

test("latest waits for the old run's cleanup, and only the newest waiter starts", async () => {
  const store = createStore();
  const gate = deferred();
  store.dispatch(
    group([
      latest(
        'k',
        ensure(deferred().step, () => gate.step),
      ),
    ]),
  );
  const second = watch(store.dispatch(latest('k', act('second'))));
  const third = store.dispatch(latest('k', act('third')));
  await flush();
  assert.deepEqual([second.error.name, store.types()], ['AbortError', ['START']]);
  gate.resolve();
  await third;
  assert.deepEqual([store.types(), leftovers(third)], [['START', 'ERROR', 'third'], 0]);
});

test('shared: two callers make one request. One leaves, and the other gets the result', async () => {
  const store = createStore();
  const gate = deferred();
  const [first, second, third] = [1, 2, 3].map(() =>
    store.dispatch(shared('k', [gate.step, give('token')])),
  );
  first.abort();
  assert.equal((await rejectionOf(first)).name, 'AbortError');
  gate.resolve();
  assert.deepEqual([await second, await third, gate.starts], ['token', 'token', 1]);
  await store.dispatch(shared('k', gate.step));
  assert.deepEqual([gate.starts, leftovers(first)], [2, 0]);
});

test('shared: a failure reaches every caller', async () => {
  const store = createStore();
  const runs = [fail('no'), give()].map((step) => rejectionOf(store.dispatch(shared('k', step))));
  assert.deepEqual(await Promise.all(runs), ['no', 'no']);
});

test('shared: the work is aborted when the last caller leaves, who waits for its cleanup', async () => {
  const store = createStore();
  const gate = deferred();
  const runs = [1, 2].map(() =>
    store.dispatch(
      shared(
        'k',
        ensure(deferred().step, () => gate.step),
      ),
    ),
  );
  const seen = runs.map(watch);
  runs.forEach((run) => run.abort());
  const next = watch(store.dispatch(shared('k', give('fresh'))));
  await flush();
  assert.deepEqual(
    [...seen, next].map(({ state }) => state),
    ['rejected', 'pending', 'pending'],
  );
  gate.resolve();
  await flush();
  assert.deepEqual([seen[1].state, next.value, leftovers(runs[0])], ['rejected', 'fresh', 0]);
});

test('queue caps steps across dispatches, first in, first out, and a failure frees its slot', async () => {
  const store = createStore();
  const gates = [1, 2, 3, 4].map(deferred);
  const starts = async () => (await flush()) ?? gates.map((gate) => gate.starts).join('');
  for (const gate of gates) watch(store.dispatch(queue('k', gate.step, { concurrency: 2 })));
  assert.equal(await starts(), '1100');
  gates[1].reject('no');
  assert.equal(await starts(), '1110');
  gates[0].resolve();
  assert.equal(await starts(), '1111');
});

test('guarantee 9: an aborted waiter settles at once, and never starts', async () => {
  const store = createStore();
  const gate = deferred();
  const runs = [gate.step, act('aborted'), act('last')].map((step) =>
    store.dispatch(queue('k', step)),
  );
  runs[1].abort();
  await rejectionOf(runs[1]);
  gate.resolve();
  await runs[2];
  assert.deepEqual([store.types(), leftovers(runs[0])], [['last'], 0]);
});

for (const builder of [queue, latest, shared]) {
  test(`${builder.name} does not wait for itself when nested under its own key`, async () => {
    assert.equal(await createStore().dispatch(builder('k', [give(), builder('k', give(1))])), 1);
  });
}

test("debounce runs the last step after the quiet time, and shares latest's keys", async () => {
  const clock = useClock();
  const store = createStore();
  for (const type of ['a', 'b', 'c']) {
    store.dispatch(debounce('k', 100, [give(), act(type), act('then')]));
    await clock.tick(99);
  }
  assert.deepEqual(store.types(), []);
  await clock.tick(1);
  store.dispatch(debounce('k', 100, act('never')));
  store.dispatch(latest('k', act('now')));
  assert.deepEqual([store.types(), clock.timers()], [['c', 'then', 'now'], 0]);
});

test('throttle runs the first, skips the others for ms, and then holds nothing', async () => {
  const clock = useClock();
  const store = createStore();
  const run = store.dispatch(throttle('k', 100, act('a')));
  await clock.tick(99);
  assert.equal(await store.dispatch(throttle('k', 100, act('skipped'))), undefined);
  await clock.tick(1);
  assert.deepEqual([leftovers(run), clock.timers()], [0, 0]);
  store.dispatch(throttle('k', 100, act('b')));
  assert.deepEqual(store.types(), ['a', 'b']);
});

test('each builder has its own keys, and cancel reaches all of them', async () => {
  const clock = useClock();
  const store = createStore();
  const { step } = deferred();
  const steps = [
    latest('k', step),
    shared('k', step),
    shared('k', step),
    queue('k', step),
    queue('k', act('never')),
    throttle('k', 100, step),
  ];
  const seen = [...steps, latest('other', step)].map((one) => watch(store.dispatch(one)));
  await flush();
  assert.ok(seen.every(({ state }) => state === 'pending'));
  await store.dispatch([cancel('k'), cancel('unused')]);
  await flush();
  assert.deepEqual(
    seen.map(({ error }) => error?.name),
    [...steps.map(() => 'AbortError'), undefined],
  );
  assert.deepEqual(
    [store.actions, clock.timers(), leftovers(store.dispatch(cancel('other')))],
    [[], 0, 0],
  );
});

test('shared: every caller has the result before the first of them goes on', async () => {
  const store = createStore();
  const gate = deferred();
  store.dispatch([shared('k', gate.step), cancel('k')]);
  const second = store.dispatch(shared('k', gate.step));
  gate.resolve('result');
  assert.equal(await second, 'result');
});

test("shared: cleanups that want each other's keys do not wait for each other", async () => {
  const store = createStore();
  const hold = (own, other) =>
    shared(
      own,
      ensure(deferred().step, () => shared(other, act(other))),
    );
  const run = store.dispatch([[hold('a', 'b'), hold('b', 'a')]]);
  const seen = watch(run);
  run.abort();
  await flush();
  assert.deepEqual([seen.state, store.types().sort(), leftovers(run)], ['rejected', ['a', 'b'], 0]);
});

test('shared: an abort ends work that only its own cleanup still waits for', async () => {
  const store = createStore();
  const gate = deferred();
  const run = store.dispatch([
    [
      shared(
        'a',
        ensure(gate.step, () => shared('b', null)),
      ),
      shared('b', shared('a', null)),
    ],
  ]);
  gate.resolve();
  await flush();
  run.abort();
  await rejectionOf(run);
  assert.equal(leftovers(run), 0);
});

test.run();
