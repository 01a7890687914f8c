import assert from 'node:assert/strict';
import { delay, queue, retry, timeout, TimeoutError } from 'redux-orchestra';
import {
  act,
  createStore,
  deferred,
  fail,
  give,
  group,
  rejectionOf,
  throwing,
  useClock,
  watch,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('delay, timeout and retry');

/** A thunk that answers with the statuses in turn, and notes when it was called. */
function server(...statuses) {
  const times = [];
  const step = async () => {
    const status = statuses[times.push(Date.now()) - 1];
    if (status !== 200) throw { status };
    return 'ok';
  };
  return { step, times };
}

test('delay waits, also for longer than one timer can', async () => {
  const clock = useClock();
  const store = createStore();
  store.dispatch([delay(100), act('a'), delay(2 ** 32), act('b')]);
  await clock.tick(99);
  assert.deepEqual(store.types(), []);
  await clock.tick(2 ** 32);
  assert.deepEqual(store.types(), ['a']);
  await clock.tick(1);
  assert.deepEqual(store.types(), ['a', 'b']);
});

test('timeout starts at its turn, aborts the step and fails with TimeoutError', async () => {
  const clock = useClock();
  const store = createStore();
  const seen = watch(store.dispatch([delay(500), timeout(100, group([() => deferred().step]))]));
  await clock.tick(599);
  assert.equal(seen.state, 'pending');
  await clock.tick(1);
  assert.ok(seen.error instanceof TimeoutError);
  assert.equal(store.actions[1].payload.cause, seen.error);
});

test('guarantee 9: no timer is left after success, failure or abort', async () => {
  const clock = useClock();
  const store = createStore();
  await store.dispatch(timeout(100, give()));
  await rejectionOf(store.dispatch([[delay(100), timeout(100, fail())]]));
  store.dispatch(timeout(Infinity, delay(Infinity))).abort();
  assert.equal(clock.timers(), 0);
});

test("a step's own timeout does not count its wait in a queue, and one around the queue does", async () => {
  const clock = useClock();
  const store = createStore();
  store.dispatch(queue('k', delay(200)));
  const inside = watch(store.dispatch(queue('k', timeout(100, delay(50)))));
  const around = watch(store.dispatch(timeout(100, queue('k', delay(50)))));
  await clock.tick(250);
  assert.deepEqual([inside.state, around.error.name], ['fulfilled', 'TimeoutError']);
});

test('503, 503, 200: three attempts with growing delays, inside one START and SUCCESS', async () => {
  const clock = useClock();
  const store = createStore();
  const { step, times } = server(503, 503, 200);
  store.dispatch(group([retry(step)]));
  await clock.tick(1000);
  assert.deepEqual(store.actions, [act('START'), act('SUCCESS', ['ok'])]);
  const [first, second] = [times[1] - times[0], times[2] - times[1]];
  assert.ok(first >= 100 && first <= 200 && second >= 200 && second <= 400, `${times}`);
});

test('the default delay is capped, and the last error is the one that is thrown', async () => {
  const clock = useClock();
  const { step, times } = server(...Array(19).fill(503), 502);
  const seen = watch(createStore().dispatch(retry(step, { attempts: 20 })));
  await clock.tick(600_000);
  const wait = times[19] - times[18];
  assert.ok(wait >= 15_000 && wait <= 30_000);
  assert.deepEqual([times.length, seen.error], [20, { status: 502 }]);
});

test('with a when filter a 400 gets one attempt, and both options get attempt and error', async () => {
  const store = createStore();
  const calls = [];
  const options = {
    when: (error, attempt) => calls.push(['when', error.status, attempt]) && error.status >= 500,
    delay: (attempt, error) => calls.push(['delay', error.status, attempt]) * 0,
  };
  assert.deepEqual(await rejectionOf(store.dispatch(retry(server(400, 200).step, options))), {
    status: 400,
  });
  assert.equal(await store.dispatch(retry(server(503, 200).step, options)), 'ok');
  assert.deepEqual(calls, [
    ['when', 400, 1],
    ['when', 503, 1],
    ['delay', 503, 1],
  ]);
});

test('abort during a 30-second backoff settles at once, and leaves no timer', async () => {
  const clock = useClock();
  const { step, times } = server(503, 200);
  const run = createStore().dispatch(retry(step, { delay: 30_000 }));
  await flush();
  assert.equal(clock.timers(), 1);
  run.abort();
  assert.equal((await rejectionOf(run)).name, 'AbortError');
  assert.deepEqual([clock.timers(), times.length], [0, 1]);
});

test('a delay function that gives no time fails the retry', async () => {
  const error = await rejectionOf(createStore().dispatch(retry(fail(), { delay: () => NaN })));
  assert.match(error.message, /result of options\.delay/);
});

test('guarantee 11: 100,000 synchronous attempts need no stack', async () => {
  const run = createStore().dispatch(retry(throwing('no'), { attempts: 100_000, delay: 0 }));
  assert.equal(await rejectionOf(run), 'no');
});

test.run();
