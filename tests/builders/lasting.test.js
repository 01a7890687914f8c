import assert from 'node:assert/strict';
import {
  abortOn,
  cancel,
  createFlow,
  debounce,
  delay,
  latest,
  poll,
  race,
  shield,
  task,
  throttle,
  timeout,
} from 'redux-orchestra';
import { node } from '../harness/run.js';
import {
  act,
  createStore,
  deferred,
  fail,
  give,
  giveAfter,
  leftovers,
  rejectionOf,
  stalled,
  throwing,
  useClock,
  watch,
} from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';

const test = suite('poll, shield, defer, a trailing throttle and a race over a record');

test(
  'poll over a named flow inside a timeout runs 100,000 rounds',
  async () => {
    const clock = useClock();
    let rounds = 0;
    const flow = createFlow('flow', () => () => ++rounds);
    const until = (result, state) => result === 100_000 && state.count === 200_000;
    const run = createStore().dispatch(poll(1, timeout(50, flow()), { until }));
    clock.tickNow(100_000);
    assert.deepEqual([await run, clock.timers(), leftovers(run)], [100_000, 0, 0]);
  },
  { seconds: 60 },
);

test('poll waits after each round, lets timers run even at 0 ms, and ends on failure', async () => {
  const clock = useClock();
  const store = createStore();
  store.dispatch(poll(0, act('a'))).abort();
  const answers = [giveAfter(5), giveAfter(5), fail('no')];
  const seen = watch(store.dispatch(poll(10, (...args) => answers.shift()(...args))));
  await clock.tick(29);
  assert.equal(seen.state, 'pending');
  await clock.tick(1);
  assert.deepEqual([seen.error, store.types(), clock.timers()], ['no', ['a'], 0]);
});

test('autosave: saves never overlap, and the newest text is stored last', async () => {
  const clock = useClock();
  const store = createStore();
  const save = (text, ms) => [act(`begin ${text}`), giveAfter(ms), act(`stored ${text}`)];
  for (const [text, ms] of Object.entries({ a: 300, b: 1, c: 1 })) {
    store.dispatch(debounce('draft', 50, shield(save(text, ms))));
    await clock.tick(60);
  }
  await clock.tick(1000);
  assert.deepEqual(store.types(), ['begin a', 'stored a', 'begin c', 'stored c']);
});

test('an abort waits for a shield and then goes on, but aborts inside it still act', async () => {
  const store = createStore();
  const gate = deferred();
  const run = store.dispatch([shield([gate.step, act('saved')]), act('late')]);
  run.abort();
  gate.resolve();
  assert.equal((await rejectionOf(run)).name, 'AbortError');
  const inner = [latest('k', stalled), abortOn('x', stalled)].map((step) =>
    rejectionOf(store.dispatch(shield(step))),
  );
  store.dispatch([cancel('k'), act('x')]);
  await Promise.all(inner);
  assert.deepEqual(store.types(), ['saved', 'x']);
  assert.deepEqual(await store.dispatch([shield(give(1))]), 1);
});

test('trailing: the last call runs at the end of the window, and opens the next', async () => {
  const clock = useClock();
  const store = createStore();
  const call = (step) => watch(store.dispatch(throttle('k', 100, step, { trailing: true })));
  const [, replaced, last] = [[act('a'), stalled], act('b'), [act('c'), give(1)]].map(call);
  await clock.tick(99);
  assert.deepEqual(
    [replaced.state, replaced.value, store.types()],
    ['fulfilled', undefined, ['a']],
  );
  await clock.tick(51);
  call(act('d'));
  await clock.tick(49);
  assert.deepEqual([last.value, store.types()], [1, ['a', 'c']]);
  await clock.tick(1);
  call(act('e'));
  store.dispatch(throttle('k', 100, act('f'), { trailing: true })).abort();
  await clock.tick(100);
  assert.deepEqual([store.types(), clock.timers()], [['a', 'c', 'd'], 0]);
});

test('trailing: its wait keeps Node alive, and an aborted one does not', async () => {
  const script = `
    import { applyMiddleware, legacy_createStore } from 'redux';
    import { orchestra, throttle } from 'redux-orchestra';
    const { dispatch } = legacy_createStore((_, { type }) => console.log(type[0]), applyMiddleware(orchestra));
    const call = (key, ms, type) => dispatch(throttle(key, ms, { type }, { trailing: true }));
    for (const type of 'ab') call('short', 20, type);
    ['c', 'd'].map((type) => call('long', 1e9, type))[1].abort();`;
  assert.equal(await node(['--input-type=module', '-e', script]), '@\na\nc\nb\n');
});

test('a race over a record gives the winner alone, under its name', async () => {
  useClock();
  const store = createStore();
  assert.deepEqual(await store.dispatch(race({ late: delay(5), none: null, user: give(1) })), {
    user: 1,
  });
  assert.deepEqual(await store.dispatch(race({ type: give() })), { type: undefined });
  assert.equal(await store.dispatch(race({})), undefined);
});

for (const [how, end] of Object.entries({
  success: (gate) => gate.resolve(),
  failure: (gate) => gate.reject('no'),
  abort: (_, run) => run.abort(),
})) {
  test(`defer: on ${how} cleanups run newest first, and the run waits for them`, async () => {
    const clock = useClock();
    const store = createStore();
    const gate = deferred();
    const run = store.dispatch(
      task(({ defer }) => {
        defer(() => [delay(10), act('a step')]);
        defer(async ({ dispatch }) => (await dispatch(delay(10))) ?? dispatch(act('a promise')));
        defer(({ dispatch, getState }) => dispatch(act('a child', getState().count)) && 'ignored');
        return gate.promise;
      }),
    );
    const seen = watch(run);
    end(gate, run);
    await clock.tick(19);
    assert.equal(seen.state, 'pending');
    await clock.tick(1);
    assert.deepEqual(store.types(), ['a child', 'a promise', 'a step']);
    assert.equal(seen.state, how === 'success' ? 'fulfilled' : 'rejected');
  });
}

test('defer: one that fails makes a success fail, hides no error, and stops no other', async () => {
  const store = createStore();
  const failing = (work) =>
    task(({ defer }) => {
      defer(() => act('clean'));
      defer(throwing('late'));
      return work();
    });
  assert.equal(await rejectionOf(store.dispatch(failing(give()))), 'late');
  assert.equal(await rejectionOf(store.dispatch(failing(throwing('early')))), 'early');
  assert.deepEqual(store.types(), ['clean', 'clean']);
});

test('defer: one that is registered after the end runs at once, and 10,000 need no stack', async () => {
  const store = createStore();
  let late;
  store.dispatch(task(({ defer }) => (late = defer) && stalled())).abort();
  await flush();
  late(() => act('late'));
  assert.deepEqual(store.types(), ['late']);
  store.dispatch(task(({ defer }) => Array.from({ length: 10_000 }, () => defer(() => act('a')))));
  assert.equal(store.actions.length, 10_001);
});

test.run();
