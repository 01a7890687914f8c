import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { isProduction } from '../../harness/mode.js';
import { createTrace } from 'redux-orchestra/trace';
import { CANCEL } from 'redux-saga';
import {
  act,
  createStore,
  deferred,
  fail,
  leftovers,
  rejectionOf,
  stalled,
  watch,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite("a task's call and fork");

test('call gives the value as it is, is a span, and works in a cleanup', async () => {
  const trace = createTrace();
  const { dispatch } = createStore({
    middleware: [o.createOrchestra({ observer: trace.observer })],
  });
  const getData = async (id) => ({ type: 'a', error: true, id });
  const seen = [];
  await dispatch(
    o.task(async ({ call, defer }) => {
      defer(async ({ call }) => seen.push(await call(() => 'cleanup')));
      seen.push((await call(getData, 7)).id, await call(fail('no')).catch((error) => error));
    }),
  );
  assert.deepEqual(seen, [7, 'no', 'cleanup']);
  assert.deepEqual([trace.spans[1].kind, trace.spans[1].label], ['call', 'getData']);
});

test('when the task stops, a call rejects at once, tells its promise once, and no other is made', async () => {
  for (const names of [['abort'], [CANCEL], ['abort', CANCEL]]) {
    const seen = [];
    const request = () =>
      Object.assign(stalled(), ...names.map((name) => ({ [name]: () => seen.push('told') })));
    const run = createStore().dispatch(
      o.task(async ({ call }) => {
        await call(request).catch(({ name }) => seen.push(name));
        await call(() => seen.push('called'));
      }),
    );
    run.abort();
    await flush();
    assert.deepEqual([seen, leftovers(run)], [['told', 'AbortError'], 0]);
  }
});

test('of two tasks that await one promise, the first can stop the second', async () => {
  const [{ dispatch }, answer, seen] = [createStore(), deferred(), []];
  const start = (then) => dispatch(o.task(async ({ call }) => then(await call(answer.step))));
  start(() => second.abort());
  const second = start(() => seen.push('second'));
  start(() => seen.push('third'));
  answer.resolve();
  await flush();
  assert.deepEqual(seen, ['third']);
});

test('a fork that fails, also a named flow, fails its task at once, as one failure', async () => {
  for (const step of [fail('no'), o.createFlow('f', () => fail('no'))()]) {
    const heard = [];
    const { dispatch } = createStore({
      middleware: [
        o.createOrchestra({ onError: (error) => heard.push(error) }),
        (api) => (next) => (action) =>
          typeof action === 'function' ? action(api.dispatch) : next(action),
      ],
    });
    const run = dispatch(o.task(({ fork }) => (fork(o.delay(1e9)), fork(step), stalled())));
    assert.deepEqual([await rejectionOf(run), heard, leftovers(run)], ['no', ['no'], 0]);
  }
});

test('a fork that is aborted leaves its task alone', async () => {
  assert.equal(
    await createStore().dispatch(o.task(({ fork }) => (fork(stalled).abort(), 'done'))),
    'done',
  );
});

test('a loop that catches the refusals of call or fork does not spin', async () => {
  for (const name of ['call', 'fork']) {
    let rounds = 0;
    const loop = async (context) => {
      for (; rounds < 1000; rounds++) await context[name](stalled).catch(() => {});
    };
    createStore().dispatch(o.task(loop)).abort();
    await flush();
    assert.ok(rounds > 90 && rounds < 110, `${rounds} rounds`);
  }
});

test('a task that dispatches itself is told to use chain', async () => {
  const session = () =>
    o.task(async ({ dispatch }) => (await dispatch(act('a')), dispatch(session())));
  const seen = watch(createStore().dispatch(session()));
  await flush();
  assert.match(seen.error.message, isProduction ? /nested/ : /tail call.*chain/);
});

test.run();
