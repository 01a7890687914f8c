import assert from 'node:assert/strict';
import fc from 'fast-check';
import { orchestra } from 'redux-orchestra';
import * as ours from 'redux-orchestra/requests';
import { original } from '../../harness/original.js';
import { message } from '../../harness/mode.js';
import { act, createStore, deferred, rejectionOf } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('awaitMiddleware');

const theirs = original('redux-await');
const { AWAIT_MARKER, awaitMiddleware, awaitReducer } = ours;

test('its constants and types are those of redux-await', () => {
  for (const name of ['AWAIT_MARKER', 'AWAIT_META_CONTAINER'])
    assert.equal(ours[name], theirs[name]);
  for (const name of ['getPendingActionType', 'getFailedActionType'])
    assert.equal(ours[name]('A'), theirs[name]('A'));
});

const request = fc.record(
  {
    type: fc.constantFrom('A', 'B'),
    payload: fc.dictionary(
      fc.constantFrom('user', 'posts', 'page'),
      fc.constantFrom('resolve', 'reject', 5),
    ),
    meta: fc.constantFrom({ id: 1 }, { type: 'own' }),
    extra: fc.nat(),
  },
  { requiredKeys: ['type', 'payload'] },
);

async function play(requests, order, middleware, reducer) {
  const store = createStore({ middleware: [middleware] });
  const settlers = [];
  for (const { payload, ...rest } of requests) {
    const entries = Object.entries(payload).map(([name, how]) => {
      if (how === 5) return [name, how];
      const gate = deferred();
      settlers.push(() => gate[how](`${name} ${settlers.length}`));
      return [name, gate.promise];
    });
    store.dispatch({ ...rest, AWAIT_MARKER, payload: Object.fromEntries(entries) });
    await flush();
  }
  for (let turn = 0; settlers.length; turn++) {
    settlers.splice((order[turn] ?? 0) % settlers.length, 1)[0]();
    await flush();
  }
  let state;
  return store.actions.map((action) => [action, (state = reducer(state, action))]);
}

test('random requests, settled in random order, give the actions and states of redux-await', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(request, { maxLength: 4 }),
      fc.array(fc.nat()),
      async (requests, order) =>
        assert.deepEqual(
          await play(requests, order, awaitMiddleware, awaitReducer),
          await play(requests, order, theirs.middleware, theirs.reducer),
        ),
    ),
    { seed: 1, numRuns: 300 },
  ));

test('it gives a run, and what dispatch returns for other actions is untouched', async () => {
  const store = createStore({ middleware: [orchestra, awaitMiddleware] });
  const load = (user) => ({ type: 'A', AWAIT_MARKER, payload: { user, page: 1 } });
  assert.deepEqual(store.dispatch(act('a')), act('a'));
  assert.deepEqual(await store.dispatch([load(Promise.resolve('Ada'))]), { user: 'Ada', page: 1 });
  assert.equal(await rejectionOf(store.dispatch([load(Promise.reject('no'))])), 'no');
  const run = store.dispatch(load(deferred().promise));
  run.abort();
  assert.deepEqual(
    [(await run).meta.aborted, store.actions.reduce(awaitReducer, undefined).statuses],
    [true, { user: 'failure' }],
  );
});

test('names such as constructor and __proto__ are ordinary', async () => {
  const store = createStore({ middleware: [awaitMiddleware] });
  await store.dispatch({
    type: 'A',
    AWAIT_MARKER,
    payload: { constructor: Promise.resolve(), ['__proto__']: Promise.resolve() },
  });
  const { statuses, errors } = store.actions.reduce(awaitReducer, undefined);
  assert.deepEqual(
    [Object.entries(statuses), errors],
    [
      [
        ['constructor', 'success'],
        ['__proto__', 'success'],
      ],
      {},
    ],
  );
});

test('a malformed action gets a clear error, and nothing is dispatched', () => {
  const store = createStore({ middleware: [awaitMiddleware] });
  assert.throws(
    () => store.dispatch({ type: 'A', AWAIT_MARKER, payload: Promise.resolve() }),
    message(/request\.payload must be a record of promises/),
  );
  assert.throws(
    () => store.dispatch({ AWAIT_MARKER, payload: { user: Promise.reject() } }),
    /request\.type/,
  );
  assert.deepEqual(store.actions, []);
});

test.run();
