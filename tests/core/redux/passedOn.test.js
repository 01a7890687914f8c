import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import {
  AWAIT_MARKER,
  awaitMiddleware,
  callApiMiddleware,
  promiseMiddleware,
} from 'redux-orchestra/requests';
import { thunk } from 'redux-thunk';
import {
  act,
  createStore,
  deferred,
  fail,
  failAfter,
  give,
  group,
  rejectionOf,
  stalled,
  throwing,
  TYPES,
  useClock,
  watch,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';
import { createAsyncThunk } from '../../harness/toolkit.js';

const test = suite('a failure behind an async function');

const boom = new Error('boom');
const flow = o.createFlow('flow', (step = fail(boom)) => step);

function setUp(options) {
  const heard = [];
  const orchestra = o.createOrchestra({
    onError: (error, { path }) => heard.push([error, path.join(' ')]),
    ...options,
  });
  const middleware = [orchestra, callApiMiddleware, awaitMiddleware, promiseMiddleware, thunk];
  return { ...createStore({ middleware }), heard, errors: () => heard.map(([error]) => error) };
}

const runs = {
  callAPI: (work) => ({ types: TYPES, callAPI: work }),
  'a promise field': (work) => ({ type: 'load', promise: work }),
  "redux-await's shape": (work) => ({ type: 'load', AWAIT_MARKER, payload: { user: work() } }),
  'a group': (work) => group([() => work]),
  'a named flow': (work) => flow(work),
  'an array': (work) => [work],
};
const wrappers = {
  'an async thunk': (start) => async (dispatch) => start(dispatch),
  'an async thunk that waits first': (start) => async (dispatch) => (await null, start(dispatch)),
  "a task's store": (start, store) => o.task(() => start(store.dispatch)),
};

for (const [what, make] of Object.entries(runs)) {
  for (const [behind, wrap] of Object.entries(wrappers)) {
    test(`${what} behind ${behind} stops the flow as its run ends`, async () => {
      const store = setUp();
      const failing = wrap((dispatch) => dispatch(make(fail(boom))), store);
      assert.equal(await rejectionOf(store.dispatch([failing, act('next')])), boom);

      let inner;
      const waiting = wrap((dispatch) => (inner = dispatch(make(stalled))), store);
      const outer = store.dispatch(flow([waiting, act('next')]));
      await flush();
      inner.abort('stop');
      assert.equal((await outer).type, 'flow/abort');
      assert.equal((await rejectionOf(outer.unwrap())).cause, 'stop');
      assert.deepEqual([store.errors(), store.types().includes('next')], [[boom], false]);
    });
  }
}

test('a success behind an async thunk still gives the end action', async () => {
  assert.equal((await setUp().dispatch([async (d) => d(flow(give(1)))])).type, 'flow/success');
});

test('a superseded latest behind an async thunk is aborted, and an AbortError of your own fails', async () => {
  const { dispatch, errors } = setUp();
  const search = async (d) => d(o.latest('k', stalled));
  const first = dispatch(flow(search));
  dispatch(flow(search));
  assert.equal((await first).type, 'flow/abort');
  const own = new o.AbortError();
  assert.equal((await dispatch(flow(fail(own)))).type, 'flow/error');
  assert.deepEqual(errors(), [own]);
});

test('two runs that fail with the same error are two reports', async () => {
  const [clock, { dispatch, errors }] = [useClock(), setUp()];
  for (const ms of [20, 10]) watch(dispatch([failAfter(ms, boom)]));
  await clock.tick(20);
  await rejectionOf(dispatch([async (_) => Promise.reject(boom)]));
  assert.deepEqual(errors(), [boom, boom, boom]);
});

test("a task that returns its child's run fails with the original error, once", async () => {
  const { dispatch, heard } = setUp();
  const step = o.task(({ dispatch }) => dispatch(flow()));
  assert.equal(await rejectionOf(dispatch(step)), boom);
  await dispatch(o.recover(step));
  assert.deepEqual(heard, [[boom, 'task flow thunk']]);
});

const handlers = {
  recover: o.recover,
  retry: o.retry,
  settled: (step) => o.settled([step]),
  task: (step) => o.task(({ dispatch }) => dispatch(step).catch(() => {})),
};
for (const [name, handle] of Object.entries(handlers)) {
  test(`a failure whose ${name} is aborted during the cleanup reaches onError`, async () => {
    const [{ dispatch, errors }, cleanup] = [setUp(), deferred()];
    const run = dispatch(handle(o.ensure(throwing(boom), () => cleanup.step)));
    run.abort();
    cleanup.resolve();
    assert.equal((await rejectionOf(run)).name, 'AbortError');
    assert.deepEqual(errors(), [boom]);
  });
}

test('a request that fails at once is not reported if it is handled', async () => {
  const { dispatch, errors } = setUp();
  await dispatch(o.recover({ type: 'load', promise: throwing(boom) }));
  await dispatch(o.recover({ type: 'load', types: TYPES, callAPI: throwing(boom) }));
  await flush();
  assert.deepEqual(errors(), []);
});

test('a promise that rejects before its turn fails at its turn, and a lazy one is not started', async () => {
  const [clock, { dispatch }] = [useClock(), setUp()];
  const shapes = [
    (promise) => ({ type: 'a', payload: promise }),
    (promise) => ({ type: 'a', promise }),
    (promise) => ({ types: TYPES, payload: { promise } }),
    (promise) => ({ type: 'a', AWAIT_MARKER, payload: { promise } }),
    (promise) => Object.assign(promise, { type: 'a' }),
    (promise) => promise,
  ];
  const seen = shapes.flatMap((shape) =>
    [(step) => step, (step) => o.timeout(9, step), (step) => group([step])].map((wrap) =>
      watch(dispatch([o.delay(5), wrap(shape(Promise.reject(boom)))])),
    ),
  );
  let starts = 0;
  watch(dispatch([o.delay(9), { type: 'a', payload: { then: () => starts++ } }]));
  await clock.tick(5);
  assert.deepEqual([seen.map(({ error }) => error), starts], [seen.map(() => boom), 0]);
});

test('isFailure is asked about the promises of thunks and tasks, and about nothing else', async () => {
  const asked = [];
  const { dispatch } = setUp({ isFailure: (result) => asked.push(result) && !!result.error });
  const bad = { error: 'no' };
  const request = createAsyncThunk('request', () => bad);
  for (const step of [give(bad), o.task(give(bad)), async (d) => d(request()).unwrap()]) {
    assert.equal(await rejectionOf(dispatch([step])), bad);
  }
  asked.length = 0;
  const unasked = [
    () => bad,
    give(),
    give(null),
    request(),
    (d) => d(request()),
    o.task(({ dispatch }) => dispatch(request())),
    (d) => d([() => bad]),
  ];
  await dispatch(unasked);
  await rejectionOf(dispatch([give({ type: 'a', error: true })]));
  assert.deepEqual(asked, []);
  assert.equal(await rejectionOf(setUp({ isFailure: throwing(boom) }).dispatch([give(1)])), boom);
});

test.run();
