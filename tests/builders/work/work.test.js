import assert from 'node:assert/strict';
import { createAsyncThunk } from '@reduxjs/toolkit';
import {
  abortOn,
  cancelAll,
  createFlow,
  delay,
  ensure,
  idle,
  parallel,
  recover,
  shared,
  shield,
  task,
  throttle,
  timeout,
  transaction,
  undoable,
  waitFor,
  watch,
} from 'redux-orchestra';
import {
  act,
  createStore,
  createToolkitStore,
  deferred,
  giveAfter,
  leftovers,
  rejectionOf,
  stalled,
  useClock,
  watch as follow,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('cancelAll and idle');

const signOuts = {
  'a run': (store) => store.dispatch([cancelAll(), act('reset')]),
  'a task': (store) =>
    store.dispatch(task(({ dispatch }) => dispatch([cancelAll(), act('reset')]))),
  "a watcher's step"(store) {
    store.dispatch(watch('out', () => [cancelAll(), act('reset')]));
    store.dispatch(act('out'));
  },
};

for (const [name, signOut] of Object.entries(signOuts)) {
  test(`from ${name}, the undo comes before the reset, nothing is left, and watchers listen`, async () => {
    const clock = useClock();
    const seen = (all = [], { type }) => (type === 'reset' ? [] : [...all, type]);
    const store = createToolkitStore({ reducers: { seen } });
    const load = createAsyncThunk('load', giveAfter(5));
    const book = createFlow('book', () =>
      transaction([
        undoable(act('held'), () => [delay(10), act('freed')]),
        delay(500),
        act('late'),
      ]),
    );
    const later = [delay(20), act('late')];
    store.dispatch([[watch('go', () => later), watch([book.abort, load.rejected], () => later)]]);
    store.dispatch(watch('ping', () => act('pong')));
    for (const step of [book(), [load()], act('go'), throttle('k', 1000, null)])
      store.dispatch(step);
    signOut(store);
    await clock.tick(10);
    assert.deepEqual(
      [store.types().slice(-3), clock.timers()],
      [['freed', 'book/abort', 'reset'], 0],
    );
    await clock.tick(1000);
    assert.deepEqual(store.getState().seen, []);
    store.dispatch(act('ping'));
    assert.deepEqual(store.getState().seen, ['ping', 'pong']);
  });
}

test('a run that only watches goes on, however it is wrapped, and any other is aborted whole', async () => {
  useClock();
  const store = createStore();
  const watcher = watch('a', () => {});
  const spared = [
    [act('first'), [watcher, abortOn('x', watcher)]],
    shared('k', watcher),
    [(dispatch) => dispatch(watcher)],
    task(({ dispatch }) => void dispatch(watcher)),
  ];
  const aborted = [parallel([watcher, delay(5)]), [[watcher, stalled]], waitFor('never')];
  const seen = [...spared, ...aborted].map((step) => follow(store.dispatch(step)));
  await store.dispatch(cancelAll());
  assert.deepEqual(
    seen.map(({ error }) => error?.cause),
    [...spared.map(() => undefined), ...aborted.map(() => 'cancelled')],
  );
});

test('with no other work, both are synchronous, and a thunk outside a flow is no work', () => {
  const store = createStore();
  store.dispatch(stalled);
  store.dispatch(watch('a', () => {}));
  store.dispatch([idle(), cancelAll(), act('done')]);
  assert.deepEqual(store.types(), ['done']);
});

test('cancelAll ends though a watcher restarts what it aborts', async () => {
  const store = createStore();
  const flow = createFlow('flow', () => stalled);
  store.dispatch(watch(flow.abort, () => flow()));
  store.dispatch(flow());
  await store.dispatch([cancelAll(), act('reset')]);
  assert.deepEqual(store.types().slice(-2), ['flow/abort', 'reset']);
});

test('cancelAll fails if other code restarts it without end', async () => {
  const store = createStore();
  let isOn = true;
  const restart = () => isOn && store.dispatch([stalled]).catch(restart);
  store.dispatch([stalled]).catch(() => void restart());
  assert.ok((await rejectionOf(store.dispatch(cancelAll()))) instanceof RangeError);
  isOn = false;
});

test("idle waits for a watcher's step, and for another's step that it sets off", async () => {
  const clock = useClock();
  const store = createStore();
  store.dispatch(watch('a', () => [delay(10), act('b')]));
  store.dispatch(watch('b', () => [delay(10), act('c'), watch('d', () => {})]));
  store.dispatch([act('a'), idle(), act('idle')]);
  await clock.tick(19);
  assert.deepEqual(store.types(), ['a', 'b']);
  await clock.tick(1);
  assert.deepEqual(store.types(), ['a', 'b', 'c', 'idle']);
});

test('idle waits for a run that the end of another sets off, and for cleanup', async () => {
  const clock = useClock();
  const store = createStore();
  store.dispatch(delay(10)).then(() => store.dispatch(ensure(stalled, () => delay(10))).abort());
  const run = store.dispatch([idle(), act('idle')]);
  await clock.tick(19);
  assert.deepEqual(store.types(), []);
  await clock.tick(1);
  assert.deepEqual([store.types(), leftovers(run)], [['idle'], 0]);
});

test('idle ends when all that is left of a parallel step is a watcher', async () => {
  const store = createStore();
  const request = deferred();
  store.dispatch([[() => request.promise, watch('never', () => null)]]);
  store.dispatch([idle(), act('idle')]);
  await flush();
  assert.deepEqual(store.types(), []);
  request.resolve();
  await flush();
  assert.deepEqual(store.types(), ['idle']);
});

test('neither waits for a run that is waiting in either', async () => {
  const clock = useClock();
  const store = createStore();
  store.dispatch(shield(delay(10)));
  const steps = [idle(), shield(idle()), shield(cancelAll()), shield(cancelAll())];
  const seen = steps.map((step) => follow(store.dispatch(step)));
  await clock.tick(10);
  assert.ok(seen.every(({ state }) => state !== 'pending'));
});

test('many runs that end in idle all wait for the slowest', async () => {
  const store = createStore();
  const gates = Array.from({ length: 50 }, deferred);
  const runs = gates.map((gate, index) =>
    store.dispatch([() => gate.promise, idle(), act(`after ${index}`)]),
  );
  for (const gate of gates.toReversed()) {
    assert.deepEqual(store.types(), []);
    gate.resolve();
    await flush();
  }
  await Promise.all(runs);
  // The slowest finds no other work. The others follow in the order in which they began to wait.
  const [slowest, ...others] = gates.map((_, index) => `after ${index}`);
  assert.deepEqual(store.types(), [slowest, ...others.reverse()]);
  assert.equal(leftovers(runs[0]), 0);
});

test("the run around a watcher is no work to an idle in that watcher's step, but is to another", async () => {
  const store = createStore();
  const [beside, other] = [deferred(), deferred()];
  store.dispatch([() => other.promise]);
  const watcher = store.dispatch([
    [watch('go', () => [idle(), act('inside')]), () => beside.promise],
  ]);
  const outside = store.dispatch([idle(), act('outside')]);
  store.dispatch(act('go'));
  other.resolve();
  await flush();
  assert.deepEqual(store.types(), ['go', 'inside']);
  beside.resolve();
  await outside;
  assert.deepEqual(store.types(), ['go', 'inside', 'outside']);
  watcher.abort();
});

test('a timeout around idle, and then cancelAll, end a render', async () => {
  const clock = useClock();
  const store = createStore();
  const stuck = follow(store.dispatch([stalled]));
  const render = follow(store.dispatch([recover(timeout(2000, idle())), cancelAll()]));
  await clock.tick(2000);
  await flush();
  assert.deepEqual([stuck.error.name, render.state], ['AbortError', 'fulfilled']);
});

const answer = watch('in', () => act('out'));
const holding = (key, other, beside) =>
  shared(key, parallel([[delay(1), shared(other, stalled)], beside]));
const circles = {
  'two runs': [holding('a', 'b'), holding('b', 'a')],
  'three runs': [holding('a', 'b'), holding('b', 'c'), holding('c', 'a')],
  'one run': [parallel([holding('a', 'b'), holding('b', 'a')])],
  'runs that each call the other twice': [
    holding('a', 'b', [delay(1), shared('b', stalled)]),
    holding('b', 'a', [delay(1), shared('a', stalled)]),
  ],
  'runs that also watch': [holding('a', 'b', answer), holding('b', 'a')],
  'thunks that return their runs': [holding('a', 'b'), holding('b', 'a')].map((step) => [
    (dispatch) => dispatch(step),
  ]),
};

for (const [name, steps] of Object.entries(circles)) {
  test(`a circle of shared work is work, in ${name}: idle waits, and cancelAll ends it`, async () => {
    const clock = useClock();
    const store = createStore();
    const runs = steps.map((step) => store.dispatch(step));
    const seen = runs.map(follow);
    await clock.tick(5);
    const idling = follow(store.dispatch(idle()));
    await flush();
    assert.equal(idling.state, 'pending');
    await store.dispatch(cancelAll());
    await flush();
    for (const { error } of seen) assert.equal(error?.name, 'AbortError');
    assert.equal(leftovers(runs[0]), 0);
  });
}

test('a run that joins one shared watcher twice is no circle, and goes on listening', async () => {
  const store = createStore();
  const seen = follow(store.dispatch(parallel([shared('k', answer), shared('k', answer)])));
  await store.dispatch([idle(), cancelAll(), act('in')]);
  assert.deepEqual([store.types(), seen.state], [['in', 'out'], 'pending']);
});

test.run();
