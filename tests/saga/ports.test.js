// Sagas beside their ports, and beside themselves as steps, on the same random events.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as o from 'redux-orchestra';
import { buffers } from 'redux-saga';
import {
  actionChannel,
  call,
  cancelled,
  flush as flushChannel,
  fork,
  put,
  race,
  take,
  takeEvery,
} from 'redux-saga/effects';
import { act, deferred } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { createSagaStore } from './store.js';

const test = suite('a saga and its port');

/** For each case, a saga and the step that it ports to. `request` gives a promise. */
const cases = {
  'takes an answer that may come at once': (request) => [
    function* () {
      for (;;) {
        yield take('a');
        yield put(act('ask'));
        yield put(act('got', (yield take('answer')).payload));
        yield call(request);
      }
    },
    o.task(async ({ dispatch, call }) => {
      for (;;) {
        await dispatch(o.waitFor('a'));
        dispatch(
          act('got', (await dispatch(o.inbox('answer', ({ next }) => [act('ask'), next]))).payload),
        );
        await call(request);
      }
    }),
  ],
  'forks children, and one fails': (request) => [
    function* () {
      for (;;) {
        const { payload } = yield take('a');
        yield fork(function* () {
          yield put(act('child', [payload, yield call(request)]));
        });
      }
    },
    o.task(async ({ dispatch, fork }) => {
      for (;;) {
        const { payload } = await dispatch(o.waitFor('a'));
        fork(
          o.task(
            async ({ dispatch, call }) =>
              void dispatch(act('child', [payload, await call(request)])),
          ),
        );
      }
    }),
  ],
  'is cancelled during a call': (request, note) => [
    function* () {
      try {
        for (;;) note(yield call(request));
      } finally {
        yield put(act('over', yield cancelled()));
      }
    },
    o.task(async ({ call, defer, signal }) => {
      let hasFailed = false;
      defer(() => act('over', !hasFailed));
      try {
        for (;;) note(await call(request));
      } catch (error) {
        hasFailed = !signal.aborted;
        throw error;
      }
    }),
  ],
  'flushes the channel of a pool': (request) => [
    function* () {
      const jobs = yield actionChannel('a', buffers.expanding());
      function* worker() {
        for (;;) yield put(act('done', [(yield take(jobs)).payload, yield call(request)]));
      }
      yield fork(worker);
      yield fork(worker);
      yield takeEvery('b', function* () {
        yield put(act('dropped', (yield flushChannel(jobs)).length));
      });
    },
    o.inbox('a', ({ next, drain }) => {
      const worker = o.task(async ({ dispatch, call }) => {
        for (;;) dispatch(act('done', [(await dispatch(next)).payload, await call(request)]));
      });
      return o.parallel([
        worker,
        worker,
        o.watch('b', () => o.chain(drain, ({ length }) => act('dropped', length))),
      ]);
    }),
  ],
  'calls itself after each sign-out': (request) => {
    function* saga() {
      yield take('a');
      const { token } = yield race({ token: call(request), out: take('b') });
      yield put(act('session', token));
      yield call(saga);
    }
    const port = () =>
      o.chain(
        [
          o.waitFor('a'),
          o.race({ token: o.task(({ call }) => call(request)), out: o.waitFor('b') }),
        ],
        ({ token }) => [act('session', token), port()],
      );
    return [saga, port()];
  },
};

const starters = {
  native: ({ run }, [saga]) => run(saga).cancel,
  port: ({ dispatch }, [, port]) => quiet(dispatch(port)).abort,
  step: ({ dispatch, sagaStep }, [saga]) => quiet(dispatch(sagaStep(saga))).abort,
};
const quiet = (run) => (run.catch(() => {}), run);

async function play(make, start, events) {
  const [store, requests] = [createSagaStore(), []];
  const request = () => requests[requests.push(deferred()) - 1].promise;
  store.run(function* () {
    yield takeEvery('ask', function* () {
      yield put(act('answer', requests.length));
    });
  });
  const stop = start(
    store,
    make(request, (token) => store.actions.push(act('stored', token))),
  );
  for (const [index, event] of events.entries()) {
    if (event === 'stop') stop();
    else if (event.length === 1) store.dispatch(act(event, index));
    else requests.splice(index % requests.length, 1)[0]?.[event](index);
    await flush();
  }
  return [store.actions, [...store.errors.saga, ...store.errors.ours]];
}

const weights = { a: 8, b: 3, resolve: 8, reject: 1, stop: 1 };
const event = fc.constantFrom(
  ...Object.entries(weights).flatMap(([name, count]) => Array(count).fill(name)),
);

for (const [name, make] of Object.entries(cases)) {
  test(`a saga that ${name} gives the same actions natively, ported and as a step`, async () => {
    const property = fc.asyncProperty(
      fc.array(event, { maxLength: 20, size: 'max' }),
      async (events) => {
        const expected = await play(make, starters.native, events);
        assert.deepEqual(await play(make, starters.port, events), expected, 'the port');
        assert.deepEqual(await play(make, starters.step, events), expected, 'the step');
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150, includeErrorInReport: true });
  });
}

test('the tail call lasts for 1,000 sessions', async () => {
  const events = Array(1000).fill(['a', 'b']).flat();
  const [actions, errors] = await play(
    cases['calls itself after each sign-out'],
    starters.port,
    events,
  );
  assert.deepEqual([actions.length, errors], [3000, []]);
});

test.run();
