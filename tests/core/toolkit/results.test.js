import assert from 'node:assert/strict';
import {
  createFlow,
  createOrchestra,
  latest,
  orchestra,
  retry,
  sequence,
  task,
  timeout,
} from 'redux-orchestra';
import createSagaMiddleware from 'redux-saga';
import { putResolve } from 'redux-saga/effects';
import { thunk } from 'redux-thunk';
import {
  act,
  captureConsole,
  createStore,
  createToolkitStore,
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
import {
  createApi,
  createAsyncThunk,
  createListenerMiddleware,
  miniSerializeError,
  version,
} from '../../harness/toolkit.js';

const test = suite(`a step's result, on Redux Toolkit ${version}`);

const isOld = version.startsWith('1.');
const load = createAsyncThunk('load', (work, api) => work(api), {
  condition: (work) => !work.isRefused,
});
const wrapped = (step) => async (dispatch) => dispatch(step);

test('what is no thenable is the result, even an action with error: true', async () => {
  const action = { type: 'a', error: true, payload: 'no' };
  assert.deepEqual(await createStore().dispatch([[action, () => action, () => 5]]), [
    action,
    action,
    5,
  ]);
});

test('resolving with a failed action is a failure, but data with an error field is not', async () => {
  captureConsole();
  const store = createStore();
  assert.equal(
    await rejectionOf(store.dispatch([give({ type: 'a', error: true, payload: 'no' })])),
    'no',
  );
  for (const data of [{ error: true }, { type: 'report', error: 'none' }]) {
    assert.equal(await store.dispatch([give(data)]), data);
  }
});

test('a foreign thenable is awaited once, and aborted if it can be', async () => {
  const store = createStore();
  const twice = { then: (resolve) => [1, 2].forEach((value) => resolve(value)) };
  assert.deepEqual(await store.dispatch([[() => twice, give(3)]]), [1, 3]);
  const reasons = [];
  const run = store.dispatch([() => ({ then() {}, abort: (reason) => reasons.push(reason) })]);
  run.abort('why');
  await rejectionOf(run);
  assert.deepEqual(reasons, ['why']);
});

test('work whose abort() throws is not waited for, and its siblings are still aborted', async () => {
  const store = createStore();
  const stubborn = () => ({ then() {}, unwrap: () => deferred().promise, abort: throwing('no') });
  const run = store.dispatch([[stubborn, group([() => deferred().step])]]);
  run.abort();
  assert.equal((await rejectionOf(run)).name, 'AbortError');
  assert.deepEqual(store.types(), ['START', 'ERROR']);
});

test('a createAsyncThunk gives its payload, and is skipped if its condition says no', async () => {
  const store = createToolkitStore();
  const refused = load(Object.assign(() => 2, { isRefused: true }));
  assert.deepEqual(await store.dispatch([[load(() => 1), refused, wrapped(refused)]]), [
    1,
    undefined,
    undefined,
  ]);
});

for (const [name, wrap] of Object.entries({
  directly: (step) => step,
  'behind an async wrapper': wrapped,
})) {
  test(`a createAsyncThunk that fails ${name} stops the flow, with one ERROR`, async () => {
    const store = createToolkitStore();
    const end = await store.dispatch(
      group([() => wrap(load(fail(new Error('no')))), act('late')], { sequence: true }),
    );
    assert.equal(end.payload.message, 'no');
    assert.deepEqual(store.types(), ['START', 'load/pending', 'load/rejected', 'ERROR']);

    const value = { fields: { name: 'taken' } };
    assert.equal(
      await rejectionOf(store.dispatch([wrap(load((api) => api.rejectWithValue(value)))])),
      value,
    );
  });
}

test("abort fires a nested createAsyncThunk's signal, and waits for its rejected action", async () => {
  const store = createToolkitStore();
  let signal;
  const work = (api) => (signal = api.signal) && deferred().promise;
  const run = store.dispatch([[[load(work), act('late')]], act('later')]);
  await flush();
  run.abort({ not: 'a string' });
  run.abort();
  assert.equal(signal.aborted, true);
  assert.equal((await rejectionOf(run)).name, 'AbortError');
  assert.deepEqual(store.types(), ['load/pending', 'load/rejected']);
});

test('an abort before a createAsyncThunk has begun is an abort, not a skip', async () => {
  const store = createToolkitStore();
  const run = store.dispatch([load(() => deferred().promise), act('late')]);
  run.abort();
  assert.equal((await rejectionOf(run)).name, 'AbortError');
  assert.ok(!store.types().includes('late'));
});

test('a run that a thunk returns is aborted with it, and what else it dispatches is not', async () => {
  const store = createStore();
  const gate = deferred();
  const run = store.dispatch([
    (dispatch) => {
      dispatch([gate.step, act('independent')]);
      return dispatch(group([() => gate.step]));
    },
  ]);
  run.abort();
  gate.resolve();
  await flush();
  assert.deepEqual(store.types(), ['START', 'ERROR', 'independent']);
});

test('a returned run that is aborted on its own aborts the flow, silently', async () => {
  const store = createStore();
  store.dispatch(group([() => (dispatch) => dispatch(latest('k', deferred().step))]));
  store.dispatch(latest('k', null));
  await flush();
  assert.equal(store.actions[1].meta.aborted, true);
});

function createQueryStore() {
  const clock = useClock();
  const requests = [];
  const api = createApi({
    baseQuery(_, { signal }) {
      requests.push({ ...deferred(), signal });
      return requests.at(-1).promise;
    },
    endpoints: (build) => ({
      read: build.query({ query: String }),
      write: build.mutation({ query: String }),
    }),
  });
  const store = createToolkitStore({ reducers: { api: api.reducer }, after: [api.middleware] });
  const subscriptions = () =>
    api.util.getMiddlewareState
      ? store.dispatch(api.util.getMiddlewareState()).getSubscriptionCount('read(1)')
      : Object.keys(store.getState().api.subscriptions['read(1)'] ?? {}).length;
  return { store, requests, subscriptions, clock, util: api.util, ...api.endpoints };
}

test('a query gives its data or its error, and its subscription is released', async () => {
  const { store, requests, subscriptions, read } = createQueryStore();
  const run = store.dispatch([read.initiate(1)]);
  const failing = rejectionOf(store.dispatch([read.initiate(2), act('late')]));
  await flush();
  assert.equal(subscriptions(), 1);
  requests[0].resolve({ data: 'one' });
  requests[1].resolve({ error: { status: 500 } });
  assert.deepEqual([await run, await failing, subscriptions()], ['one', { status: 500 }, 0]);
  assert.equal(await store.dispatch([read.initiate(1)]), 'one');
  assert.equal(requests.length, 2);
});

test("abort leaves a query's request to its other subscribers", async () => {
  const { store, requests, subscriptions, read } = createQueryStore();
  const run = store.dispatch([read.initiate(1)]);
  const other = store.dispatch(read.initiate(1));
  await flush();
  run.abort();
  await rejectionOf(run);
  assert.deepEqual([requests[0].signal.aborted, subscriptions()], [false, 1]);
  requests[0].resolve({ data: 'one' });
  assert.equal(await other.unwrap(), 'one');
});

test('retry makes a new request for a query that failed', async () => {
  const { store, requests, read } = createQueryStore();
  const run = store.dispatch(retry(read.initiate(1, { forceRefetch: true }), { delay: 0 }));
  await flush();
  requests[0].resolve({ error: 'no' });
  await flush();
  requests[1].resolve({ data: 'one' });
  assert.equal(await run, 'one');
});

test('a mutation is reset afterwards unless it has a fixedCacheKey, and is aborted', async () => {
  const { store, requests, write } = createQueryStore();
  const run = store.dispatch([[write.initiate(1), write.initiate(2, { fixedCacheKey: 'kept' })]]);
  const aborted = store.dispatch([write.initiate(3)]);
  await flush();
  aborted.abort();
  requests[0].resolve({ data: 1 });
  requests[1].resolve({ data: 2 });
  assert.deepEqual(await run, [1, 2]);
  await rejectionOf(aborted);
  assert.equal(requests[2].signal.aborted, true);
  assert.deepEqual(Object.keys(store.getState().api.mutations), ['kept']);
});

test('a saga awaits a run with putResolve, and cancelling it aborts the run', async () => {
  const sagas = createSagaMiddleware();
  const store = createStore({ middleware: [orchestra, thunk, sagas] });
  const result = sagas.run(function* () {
    return yield putResolve(sequence([give(1)]));
  });
  assert.equal(await result.toPromise(), 1);
  sagas
    .run(function* () {
      yield putResolve(group([() => deferred().step]));
    })
    .cancel();
  assert.equal(store.actions[1].meta.aborted, true);
});

test('a listener awaits a builder', async () => {
  const listeners = createListenerMiddleware();
  const store = createToolkitStore({ before: [listeners.middleware, orchestra] });
  let seen;
  listeners.startListening({
    type: 'go',
    effect: (_, api) => void (seen = watch(api.dispatch(sequence([give(1)])))),
  });
  store.dispatch(act('go'));
  await flush();
  assert.equal(seen.value, 1);
});

test("Toolkit's checks stay silent, in either position", async () => {
  const logged = captureConsole();
  const middleware = createOrchestra({ serializeError: miniSerializeError });
  // The check of Toolkit 1.9 also looks into arrays, so there ours has to come first.
  const places = [{ before: [middleware] }, { before: [], after: [middleware] }];
  for (const place of isOld ? places.slice(0, 1) : places) {
    const store = createToolkitStore(place);
    await store.dispatch([act('a'), [load(() => 1), sequence([act('b')])]]);
    await store.dispatch(sequence([act('c')]));
    assert.equal(
      (await store.dispatch(group([() => fail(new Error('no'))]))).payload.message,
      'no',
    );
  }
  assert.deepEqual(logged, []);
});

function createLoadingStore() {
  const loading = (flag = false, { meta }) =>
    meta?.requestId ? meta.requestStatus === 'pending' : flag;
  const store = createToolkitStore({ reducers: { loading } });
  const guard = { asked: 0 };
  guard.load = createAsyncThunk('guarded', (work) => work(), {
    condition: (_, { getState }) => ++guard.asked > 0 && !getState().loading,
  });
  return { store, guard };
}

test('a condition that says no because of a request that we aborted is asked once more', async () => {
  const { store, guard } = createLoadingStore();
  const flow = createFlow('flow', (work) => guard.load(work));
  store.dispatch(flow(deferred().step)).abort();
  assert.deepEqual([await store.dispatch(flow(give('data'))).unwrap(), guard.asked], ['data', 3]);
});

test('a condition that says no for another reason is not asked again', async () => {
  const { store, guard } = createLoadingStore();
  store.dispatch([guard.load(deferred().step)]);
  assert.deepEqual([await store.dispatch([guard.load(give(1))]), guard.asked], [undefined, 2]);
});

test('a failed query behind an async thunk, or in a task, stops the flow with its error', async () => {
  const { store, requests, read } = createQueryStore();
  const failing = rejectionOf(store.dispatch([wrapped(read.initiate(1)), act('late')]));
  const ofTask = rejectionOf(store.dispatch(task(async () => store.dispatch(read.initiate(2)))));
  await flush();
  for (const request of requests) request.resolve({ error: { status: 500 } });
  assert.deepEqual([await failing, await ofTask], [{ status: 500 }, { status: 500 }]);
  assert.ok(!store.types().includes('late'));
});

test('an error action without a payload is itself the error', async () => {
  const action = { type: 'failed', error: true, message: 'no' };
  for (const step of [give(action), task(give(action))]) {
    assert.equal(await rejectionOf(createStore().dispatch([step])), action);
  }
});

test("a createAsyncThunk that fails with an inner one's refusal has run, and is not skipped", async () => {
  const refused = load(Object.assign(() => 2, { isRefused: true }));
  for (const wrap of [(step) => step, wrapped]) {
    const store = createToolkitStore();
    const outer = load(({ dispatch }) => dispatch(refused).unwrap());
    const error = await rejectionOf(store.dispatch([wrap(outer), act('late')]));
    assert.deepEqual([error.name, store.types().includes('late')], ['ConditionError', false]);
  }
});

test('abort does not wait for a condition that stalls', async () => {
  const clock = useClock();
  const store = createToolkitStore();
  const stuck = createAsyncThunk('stuck', give(1), { condition: () => deferred().promise });
  const [timed, aborted] = [store.dispatch(timeout(20, stuck())), store.dispatch([stuck()])];
  const seen = [watch(timed), watch(aborted)];
  aborted.abort();
  await clock.tick(20);
  assert.deepEqual(
    seen.map(({ error }) => error?.name),
    ['TimeoutError', 'AbortError'],
  );
});

test('an aborted mutation fires its signal, and keeps the result of its fixedCacheKey', async () => {
  const { store, requests, write } = createQueryStore();
  const run = store.dispatch([write.initiate(1, { fixedCacheKey: 'kept' })]);
  await flush();
  run.abort();
  await rejectionOf(run);
  assert.equal(requests[0].signal.aborted, true);
  assert.equal(store.getState().api.mutations.kept.status, 'rejected');
});

for (const name of ['write', 'read']) {
  test(`retry does not repeat a ${name} that its owner has aborted`, async () => {
    const { store, requests, clock, util, [name]: endpoint } = createQueryStore();
    let request;
    const step = (dispatch) => (request = dispatch(endpoint.initiate(1)));
    const seen = watch(store.dispatch(retry(step, { delay: 0 })));
    await flush();
    // Only Toolkit 2 aborts its requests on a reset.
    if (isOld) request.abort();
    else store.dispatch(util.resetApiState());
    await clock.tick(100);
    assert.deepEqual([requests.length, seen.state], [1, 'rejected']);
  });
}

test('a step leaves a borrowed request to its owner, when it ends and when it is aborted', async () => {
  const { store, requests, subscriptions, util, read, write } = createQueryStore();
  const { requestId } = store.dispatch(write.initiate(1));
  store.dispatch(read.initiate(1));
  await flush();
  const borrowed = [
    util.getRunningMutationThunk('write', requestId),
    util.getRunningQueryThunk('read', 1),
  ];
  store.dispatch([borrowed]).abort();
  const run = store.dispatch([borrowed]);
  await flush();
  assert.equal(requests[0].signal.aborted, false);
  for (const request of requests) request.resolve({ data: 'done' });
  assert.deepEqual(await run, ['done', 'done']);
  await flush();
  assert.deepEqual([store.getState().api.mutations[requestId]?.data, subscriptions()], ['done', 1]);
});

test.run();
