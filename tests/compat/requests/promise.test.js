import assert from 'node:assert/strict';
import { createAsyncThunk } from '@reduxjs/toolkit';
import fc from 'fast-check';
import { orchestra, retry, timeout } from 'redux-orchestra';
import { createPromiseMiddleware, promiseMiddleware } from 'redux-orchestra/requests';
import { thunk } from 'redux-thunk';
import { original } from '../../harness/original.js';
import { message } from '../../harness/mode.js';
import {
  act,
  createStore,
  deferred,
  group,
  rejectionOf,
  throwing,
  TYPES,
  useClock,
  watch,
} from '../../harness/store.js';
import { flush, suite, takeUnhandled } from '../../harness/suite.js';

const test = suite('promiseMiddleware');

const setUp = (middleware = promiseMiddleware) =>
  createStore({ middleware: [orchestra, thunk, middleware] });
const ok = (value) => Promise.resolve(value);
const no = (error = 'no') => Promise.reject(error);

test('with types, it gives the actions of redux-promise-middleware 0.2.2 on random input', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({ data: fc.jsonValue(), meta: fc.jsonValue() }, { requiredKeys: [] }),
      fc.jsonValue(),
      fc.boolean(),
      async ({ data, meta }, value, succeeds) => {
        const seen = [];
        for (const middleware of [original('redux-promise-middleware'), promiseMiddleware]) {
          const store = createStore({ middleware: [middleware] });
          const end = await store.dispatch({
            types: TYPES,
            payload: { promise: succeeds ? ok(value) : no(value), data },
            meta,
          });
          // It sets `meta` and `payload` to undefined where we leave them out.
          seen.push(JSON.stringify([end, store.actions]));
        }
        assert.equal(seen[1], seen[0]);
      },
    ),
    { seed: 1, numRuns: 200 },
  ));

const shapes = {
  types: [
    (promise) => ({ types: TYPES, payload: { promise } }),
    { type: 'SUCCESS', payload: 1 },
    { type: 'ERROR', payload: 'no', error: true },
  ],
  payload: [
    (payload) => ({ type: 'A', payload, meta: 5 }),
    { type: 'A', payload: 1, meta: 5 },
    { type: 'A', payload: 'no', error: true, meta: 5 },
  ],
  field: [
    (promise) => ({ type: 'A', promise, id: 5 }),
    { type: 'A', id: 5, result: 1 },
    { type: 'A', id: 5, error: 'no' },
  ],
  function: [
    (promise) => ({ type: 'A', promise: () => promise }),
    { type: 'A', result: 1 },
    { type: 'A', error: 'no' },
  ],
  typed: [
    (promise) => Object.assign(promise, { type: 'A', id: 5 }),
    { type: 'A', id: 5, result: 1 },
    { type: 'A', id: 5, error: 'no' },
  ],
};

for (const [name, [request, success, failure]] of Object.entries(shapes)) {
  test(`the ${name} shape resolves with its end action, and is a step`, async () => {
    const store = setUp();
    assert.deepEqual(
      [await store.dispatch(request(ok(1))), await store.dispatch(request(no()))],
      [success, failure],
    );
    assert.deepEqual(
      store.actions.filter(({ type }) => type !== 'START'),
      [success, failure],
    );
    const data = { type: 'report', error: true };
    assert.equal(await store.dispatch([request(ok(data))]), data);
    assert.equal(await rejectionOf(store.dispatch([request(no()), act('late')])), 'no');
    assert.ok(!store.types().includes('late'));
  });

  test(`the ${name} shape is aborted with its flow, and ends once`, async () => {
    const store = setUp();
    const gate = deferred();
    let aborts = 0;
    const run = store.dispatch([request(Object.assign(gate.promise, { abort: () => aborts++ }))]);
    run.abort();
    gate.reject('late');
    await rejectionOf(run);
    const ends = store.actions.filter(({ type }) => type !== 'START');
    assert.deepEqual([aborts, ends.map(({ meta }) => meta.aborted)], [1, [true]]);
  });
}

test('a bare promise dispatches its action, and works as an async creator in a group', async () => {
  const store = setUp();
  assert.deepEqual(await store.dispatch(ok(act('a', 1))), act('a', 1));
  assert.deepEqual(
    await store.dispatch(group([async () => act('b', 2), async () => {}])).unwrap(),
    [2, undefined],
  );
  assert.equal(
    await rejectionOf(store.dispatch([ok({ type: 'c', payload: 'no', error: true })])),
    'no',
  );
  assert.equal(await rejectionOf(store.dispatch(no())), 'no');
  store.dispatch(ok(act('never'))).abort();
  await flush();
  assert.deepEqual(store.types(), ['a', 'START', 'b', 'SUCCESS', 'c']);
});

test('a promise function is called again by retry, and a timeout ends its attempt', async () => {
  const clock = useClock();
  const store = setUp();
  const answers = [deferred().promise, ok(1)];
  const seen = watch(
    store.dispatch(retry(timeout(10, { type: 'A', promise: () => answers.shift() }), { delay: 0 })),
  );
  await clock.tick(10);
  assert.deepEqual([seen.value, store.actions.length], [1, 2]);
});

test('hooks get a fresh copy, and decide what is sent', async () => {
  const suffix = (end) => (action, next) =>
    next(Object.assign(action, { type: action.type + end }));
  const store = setUp(
    createPromiseMiddleware({
      request: suffix('_PENDING'),
      response: suffix('_FULFILLED'),
      error() {},
    }),
  );
  assert.equal(
    (await store.dispatch(Object.freeze({ type: 'A', payload: ok(1) }))).type,
    'A_FULFILLED',
  );
  assert.deepEqual(await store.dispatch({ type: 'B', promise: no() }), { type: 'B', error: 'no' });
  assert.deepEqual(store.actions, [act('A_PENDING'), act('A_FULFILLED', 1), act('B_PENDING')]);
});

test('a hook that throws rejects the run, once', async () => {
  setUp(createPromiseMiddleware({ response: throwing('hook') })).dispatch({
    type: 'A',
    payload: ok(),
  });
  assert.deepEqual(await takeUnhandled(), ['hook']);
});

test('before, error and after run in order, each entry awaited, and reducers do not see them', async () => {
  const store = setUp();
  const meta = () => ({
    id: 1,
    before: [{ type: 'slow', payload: ok(0) }, async () => act('before'), () => 5],
    error: [(error) => act('error', error)],
    after: [(...args) => act('after', args), act('last')],
  });
  const first = [act('slow', 0), act('before')];
  assert.deepEqual(await store.dispatch({ type: 'A', payload: ok(1), meta: meta() }), {
    type: 'A',
    payload: 1,
    meta: { id: 1 },
  });
  assert.deepEqual(store.actions.splice(0), [
    ...first,
    { type: 'A', payload: 1, meta: { id: 1 } },
    act('after', [1, undefined]),
    act('last'),
  ]);
  assert.equal((await store.dispatch({ type: 'A', payload: no(), meta: meta() })).error, true);
  assert.deepEqual(store.actions.slice(3), [
    act('error', 'no'),
    act('after', [undefined, 'no']),
    act('last'),
  ]);
});

test('a list entry that fails is not swallowed, and after still runs', async () => {
  const store = setUp();
  const after = [act('after')];
  assert.equal(
    (
      await store.dispatch({
        type: 'A',
        payload: no(),
        meta: { before: [throwing('early')], after },
      })
    ).payload,
    'early',
  );
  assert.equal(
    await rejectionOf(
      store.dispatch({ type: 'A', payload: no(), meta: { error: [throwing('own')], after } }),
    ),
    'own',
  );
  assert.deepEqual(store.types(), ['A', 'after', 'A', 'after']);
});

test("throttle and debounce go by type, and a dropped action's promise is handled", async () => {
  const clock = useClock();
  const store = setUp();
  const after = [act('after')];
  const send = (type, payload, options) =>
    store.dispatch({ type, payload, meta: { ...options, after } });
  send('T', ok(1), { throttle: 100 });
  assert.equal(await send('T', no(), { throttle: 100 }), undefined);
  const dropped = send('D', no(), { debounce: 50 });
  send('D', ok(2), { debounce: 50 });
  await clock.tick(100);
  await send('T', ok(3), { throttle: 100 });
  assert.equal((await dropped).meta.aborted, true);
  assert.deepEqual(store.actions, [
    act('T', 1),
    after[0],
    act('D', 2),
    after[0],
    act('T', 3),
    after[0],
  ]);
});

test('entries of the lists are not throttled or debounced', async () => {
  const store = setUp();
  const entry = (meta) => ({ type: 'E', payload: ok(1), meta });
  const before = [
    entry({ throttle: 1e6 }),
    entry({ throttle: 1e6 }),
    () => entry({ debounce: 1e6 }),
  ];
  await store.dispatch({ type: 'A', payload: ok(), meta: { before } });
  assert.deepEqual(store.actions.slice(0, 3), [act('E', 1), act('E', 1), act('E', 1)]);
});

test('lock drops a type until the one in flight has settled', async () => {
  const store = setUp();
  const gate = deferred();
  const locked = (payload, after) => ({ type: 'A', payload, meta: { lock: true, after } });
  const run = store.dispatch(locked(gate.promise, [() => locked(ok(2))]));
  assert.equal(await store.dispatch(locked(no())), undefined);
  gate.resolve(1);
  await run;
  assert.deepEqual(store.actions, [act('A', 1), act('A', 2)]);
});

test('a malformed action gets a clear error, and nothing is dispatched', () => {
  const store = setUp();
  const cases = [
    [{ types: ['A'], payload: { promise: no() } }, /request\.types must be/],
    [{ types: TYPES, payload: { promise: 5 } }, /request\.payload\.promise must be a promise/],
    [{ payload: no() }, /request\.type must be a string/],
    [
      { type: 'A', payload: no(), meta: { before: act('a') } },
      /request\.meta\.before must be an array/,
    ],
    [
      { type: 'A', payload: no(), meta: { after: ['a'] } },
      /request\.meta\.after\[0\] must be a step/,
    ],
    [{ type: 'A', payload: no(), meta: { debounce: NaN } }, /request\.meta\.debounce/],
  ];
  for (const [action, pattern] of cases)
    assert.throws(() => store.dispatch(action), { name: 'TypeError', message: message(pattern) });
  assert.throws(
    () => createPromiseMiddleware({ success() {} }),
    message(/options must be one of request, response, error/),
  );
  assert.deepEqual(store.actions, []);
});

test("a meta field that only has an option's name reaches the reducer", async () => {
  const store = setUp();
  const metas = [
    { after: 'cursor' },
    { before: null, after: { id: 7 }, error: 'Could not load' },
    { throttle: true, debounce: { time: 300 } },
  ];
  for (const meta of metas) await store.dispatch({ type: 'A', payload: ok(1), meta });
  assert.deepEqual(
    store.actions.splice(0).map(({ meta }) => meta),
    metas,
  );

  const entry = { type: 'B', payload: ok(1), meta: metas[2] };
  await store.dispatch({ type: 'A', payload: ok(1), meta: { after: 'cursor', before: [entry] } });
  assert.deepEqual(
    store.actions.map(({ meta }) => meta),
    [metas[2], metas[0]],
  );
});

test('a request in after or error that handles its failure lets the later entries run', async () => {
  const store = setUp();
  const handled = () => ({ type: 'B', payload: no(), meta: { error: [act('toast')] } });
  const end = await store.dispatch({
    type: 'A',
    payload: no(),
    meta: { error: [handled, act('logged')], after: [handled(), act('idle')] },
  });
  assert.equal(end.type, 'A');
  assert.deepEqual(store.types(), ['A', 'B', 'toast', 'logged', 'B', 'toast', 'idle']);
});

test('without orchestra, an entry that fails with an inner refusal is not taken for skipped', async () => {
  const store = createStore({ middleware: [thunk, promiseMiddleware] });
  const inner = createAsyncThunk('inner', ok, { condition: () => false });
  const outer = createAsyncThunk('outer', (_, { dispatch }) => dispatch(inner()).unwrap());
  const end = await store.dispatch({
    type: 'A',
    payload: ok(1),
    meta: { before: [() => outer()] },
  });
  assert.equal(end.payload.name, 'ConditionError');
});

test.run();
