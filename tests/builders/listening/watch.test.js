import assert from 'node:assert/strict';
import { createAsyncThunk } from '@reduxjs/toolkit';
import {
  abortOn,
  createFlow,
  delay,
  ensure,
  latest,
  orchestra,
  until,
  waitFor,
  watch,
} from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import {
  act,
  answering,
  captureConsole,
  createStore,
  fail,
  giveAfter,
  group,
  leftovers,
  rejectionOf,
  stalled,
  throwing,
  useClock,
  watch as follow,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('watch and until');

const numbers = Array.from({ length: 1000 }, (_, index) => index);
const payloadsOf = (store, type) =>
  store.actions.filter((action) => action.type === type).map(({ payload }) => payload);

const loops = {
  'in a loop': (store, actions) => actions.forEach(store.dispatch),
  'by a flow': (store, actions) => store.dispatch(actions),
  'by a subscriber'(store, actions) {
    const stop = store.subscribe(() => stop() ?? actions.forEach(store.dispatch));
    store.dispatch(act('first'));
  },
};

for (const [name, loop] of Object.entries(loops)) {
  test(`1,000 actions dispatched ${name} start 1,000 steps, in order`, () => {
    const store = createStore();
    store.dispatch(watch('in', ({ payload }) => [act('out', payload), stalled]));
    loop(
      store,
      numbers.map((number) => act('in', number)),
    );
    assert.deepEqual(payloadsOf(store, 'out'), numbers);
  });
}

test('it outlives a superseded step, a failed one and a callback that throws', async () => {
  const clock = useClock();
  const logged = captureConsole();
  const store = createStore();
  const steps = { slow: giveAfter(50), broken: fail('no'), fast: giveAfter(1) };
  const run = store.dispatch(
    watch('searched', ({ payload }) =>
      payload ? latest('search', [steps[payload], act('found', payload)]) : throwing('own')(),
    ),
  );
  for (const query of ['slow', 'broken', '', 'fast']) {
    store.dispatch(act('searched', query));
    await clock.tick(10);
  }
  await clock.tick(100);
  assert.deepEqual(payloadsOf(store, 'found'), ['fast']);
  assert.deepEqual(
    logged.map(([, error]) => error),
    ['no', 'own'],
  );
  assert.equal(run.orchestraFrame.lastChild, undefined);
});

test('a failure that an error action has reported is not printed', async () => {
  const logged = captureConsole();
  const store = createStore();
  const failing = () => Promise.reject(new Error('no'));
  const steps = [
    group([() => failing]),
    createFlow('f', () => failing)(),
    createAsyncThunk('t', failing)(),
  ];
  store.dispatch(watch('go', ({ payload }) => [steps[payload], act('late')]));
  for (const index of steps.keys()) store.dispatch(act('go', index));
  await flush();
  assert.deepEqual([logged, store.actions.filter(({ error }) => error).length], [[], 3]);
});

test('abort ends it and its steps, and it waits for their cleanup', async () => {
  const clock = useClock();
  const store = createStore();
  const run = store.dispatch(watch('go', () => ensure(stalled, () => [delay(10), act('clean')])));
  const seen = follow(run);
  store.dispatch(act('go'));
  run.abort();
  store.dispatch(act('go'));
  await clock.tick(9);
  assert.equal(seen.state, 'pending');
  await clock.tick(1);
  assert.deepEqual([seen.error.name, store.types()], ['AbortError', ['go', 'go', 'clean']]);
  assert.equal(leftovers(run), 0);
});

test('a step hears the answer to the action that started it, and gets the state', () => {
  const store = createStore({ middleware: [orchestra, thunk, answering({ ask: act('answer') })] });
  store.dispatch(
    watch('ask', (_, { getState }) => [waitFor('answer'), act('got', getState().count)]),
  );
  store.dispatch(watch('ask', () => abortOn('answer', [waitFor('answer'), act('never')])));
  store.dispatch(act('ask'));
  assert.deepEqual(store.actions.slice(2), [act('got', 2)]);
});

test(
  'a watcher that feeds itself fails after 100,000 rounds, and one beside it goes on',
  async () => {
    const store = createStore({ middleware: [orchestra] });
    let heard = 0;
    const beside = follow(store.dispatch(watch('ping', () => void heard++)));
    const run = store.dispatch(watch('ping', () => act('ping')));
    store.dispatch(act('ping'));
    assert.ok((await rejectionOf(run)) instanceof RangeError);
    assert.deepEqual([heard, beside.state], [100_001, 'pending']);
  },
  { seconds: 60 },
);

test(
  'two that feed each other fail too, but many actions from one woken flow do not',
  async () => {
    const store = createStore({ middleware: [orchestra] });
    const steps = [watch('a', () => act('b')), watch('b', () => act('a')), watch('c', () => null)];
    const seen = steps.map((step) => follow(store.dispatch(step)));
    store.dispatch([waitFor('go'), ...new Array(100_001).fill(act('c'))]);
    store.dispatch([act('go'), act('a')]);
    await flush();
    assert.deepEqual(
      seen.map(({ error }) => error?.name),
      ['RangeError', undefined, undefined],
    );
  },
  { seconds: 60 },
);

test('until gives the first truthy value, at its turn or after an action', async () => {
  const store = createStore();
  const run = store.dispatch([until(({ count }) => count > 1 && `at ${count}`)]);
  store.dispatch([act('a'), act('b'), act('c'), until(({ count }) => count), act('at once')]);
  assert.deepEqual([store.types().at(-1), await run, leftovers(run)], ['at once', 'at 2', 0]);
});

test('a selector or a pattern that throws fails its own step, not the dispatch', async () => {
  const store = createStore();
  const steps = [until(({ count }) => count && throwing('no')()), watch(throwing('no'), () => {})];
  const errors = steps.map((step) => rejectionOf(store.dispatch(step)));
  store.dispatch(act('a'));
  assert.deepEqual(await Promise.all(errors), ['no', 'no']);
});

test.run();
