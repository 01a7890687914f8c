import assert from 'node:assert/strict';
import { debounce, delay, poll, retry, throttle, timeout, when } from 'redux-orchestra';
import {
  act,
  createStore,
  deferred,
  fail,
  give,
  rejectionOf,
  stalled,
  useClock,
  watch,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('computed times and async callbacks');

const busy = { status: 429 };

function failingOnce() {
  let tries = 0;
  return () => (tries++ ? 'done' : Promise.reject(busy));
}

test('a negative time counts as 0, but for resetAfter', async () => {
  const [clock, { dispatch }] = [useClock(), createStore()];
  const runs = [
    [delay(-5), give('done')],
    debounce('a', -5, give('done')),
    [throttle('b', -5, null), throttle('b', -5, give('done'))],
    poll(-5, give('done'), { until: Boolean }),
    retry(failingOnce(), { delay: -5 }),
    retry(failingOnce(), { delay: () => -5 }),
  ].map((step) => watch(dispatch(step)));
  const late = watch(dispatch(timeout(-5, stalled)));
  await clock.tick(0);
  assert.deepEqual(
    runs.map(({ value }) => value),
    runs.map(() => 'done'),
  );
  assert.equal(late.error.name, 'TimeoutError');
  assert.throws(() => retry(null, { resetAfter: -1 }), /resetAfter/);
});

test('a delay function that gives nothing gets the backoff, and one that gives no time keeps the error', async () => {
  const [clock, { dispatch }] = [useClock(), createStore()];
  const runs = [undefined, null].map((ms) =>
    watch(dispatch(retry(failingOnce(), { delay: () => ms }))),
  );
  await clock.tick(99);
  assert.deepEqual(
    runs.map(({ state }) => state),
    ['pending', 'pending'],
  );
  await clock.tick(101);
  assert.deepEqual(
    runs.map(({ value }) => value),
    ['done', 'done'],
  );
  const error = await rejectionOf(dispatch(retry(fail(busy), { delay: () => NaN })));
  assert.deepEqual([error.name, error.cause], ['TypeError', busy]);
});

test('the answer of an async test is awaited', async () => {
  const [clock, { dispatch }] = [useClock(), createStore()];
  assert.equal(await dispatch(when(give(false), give('done'))), undefined);
  assert.equal(await rejectionOf(dispatch(retry(failingOnce(), { when: give(false) }))), busy);
  assert.equal(await dispatch(retry(failingOnce(), { when: give(true), delay: give(0) })), 'done');
  let rounds = 0;
  const polled = watch(dispatch(poll(10, () => ++rounds, { until: async (round) => round > 2 })));
  await clock.tick(20);
  assert.equal(polled.value, 3);
});

const askers = {
  when: (ask) => when(ask, act('step')),
  "retry's when": (ask) => retry(fail(busy), { when: ask }),
  "retry's delay": (ask) => retry(fail(busy), { delay: ask }),
  poll: (ask) => poll(0, null, { until: ask }),
};
for (const [name, build] of Object.entries(askers)) {
  test(`${name}: a rejection is the failure, and abort ends the wait`, async () => {
    const [{ dispatch, types }, answer] = [createStore(), deferred()];
    assert.equal(await rejectionOf(dispatch(build(fail('no answer')))), 'no answer');
    const run = dispatch(build(answer.step));
    await flush();
    run.abort();
    assert.equal((await rejectionOf(run)).name, 'AbortError');
    answer.resolve(1);
    await flush();
    assert.deepEqual([types(), answer.starts], [[], 1]);
  });
}

test.run();
