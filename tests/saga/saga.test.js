import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { createSagaStep, runFlow } from 'redux-orchestra/saga';
import { channel, END } from 'redux-saga';
import { expectSaga } from 'redux-saga-test-plan';
import * as matchers from 'redux-saga-test-plan/matchers.js';
import {
  all,
  call,
  cancel,
  cancelled,
  fork,
  put,
  take,
  takeEvery,
  takeLatest,
} from 'redux-saga/effects';
import {
  act,
  deferred,
  fail,
  give,
  leftovers,
  rejectionOf,
  stalled,
  throwing,
  watch,
} from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { createSagaStore } from './store.js';

const test = suite('living beside redux-saga');

const named = (step) => o.createFlow('f', () => step)();

test('a saga step gives the return value once its forks have ended', async () => {
  const [{ dispatch, sagaStep }, gate] = [createSagaStore(), deferred()];
  const seen = watch(
    dispatch(
      sagaStep(
        function* (a, b) {
          yield fork(gate.step);
          return a + b;
        },
        1,
        2,
      ),
    ),
  );
  await flush();
  assert.equal(seen.state, 'pending');
  gate.resolve();
  await flush();
  assert.equal(seen.value, 3);
  assert.throws(() => createSagaStep(() => {}), /createSagaStep: sagaMiddleware/);
});

test('what a saga or its fork throws is one failure, which redux-saga does not report', async () => {
  const { dispatch, sagaStep, errors } = createSagaStore();
  for (const effect of [call(fail('own')), fork(fail('fork'))]) {
    await rejectionOf(
      dispatch(
        sagaStep(function* () {
          yield effect;
          yield take('never');
        }),
      ),
    );
  }
  assert.deepEqual(errors, { ours: ['own', 'fork'], saga: [] });
});

test('abort waits for a finally that waits, and its error goes to onError', async () => {
  const [{ dispatch, sagaStep, types, errors }, gate] = [createSagaStore(), deferred()];
  function* saga() {
    try {
      yield take('never');
    } finally {
      yield call(gate.step);
      yield put(act(`cancelled ${yield cancelled()}`));
      yield call(throwing('late'));
    }
  }
  dispatch(sagaStep(saga));
  const run = dispatch([o.cancelAll(), act('signedOut')]);
  await flush();
  gate.resolve();
  await run;
  assert.deepEqual(
    [types(), errors, leftovers(run)],
    [['cancelled true', 'signedOut'], { ours: ['late'], saga: [] }, 0],
  );
});

test("an abort from a put waits for the immediate puts of the saga's children", async () => {
  const { dispatch, sagaStep, types, run } = createSagaStore();
  function* child() {
    try {
      yield take('never');
    } finally {
      yield put(act('one'));
      yield put(act('two'));
    }
  }
  dispatch(
    o.ensure(
      o.abortOn(
        'stop',
        sagaStep(function* () {
          yield call(child);
        }),
      ),
      () => act('after'),
    ),
  );
  run(function* () {
    yield put(act('stop'));
  });
  await flush();
  assert.deepEqual(types(), ['stop', 'one', 'two', 'after']);
});

test('a saga step can be aborted by its first put, or from its own body', async () => {
  for (const stop of [() => put(act('stop')), (dispatch) => void dispatch(act('stop'))]) {
    const { dispatch, sagaStep, types, errors } = createSagaStore();
    const step = sagaStep(function* () {
      yield stop(dispatch);
      yield put(act('late'));
    });
    assert.equal((await rejectionOf(dispatch(o.abortOn('stop', step)))).name, 'AbortError');
    assert.deepEqual([types(), errors], [['stop'], { ours: [], saga: [] }]);
  }
});

test("cancelling itself and the store's END abort the step, and another channel's END is a success", async () => {
  const { dispatch, sagaStep } = createSagaStore();
  const own = channel();
  const runs = [cancel(), take('never'), take(own)].map((effect) =>
    watch(
      dispatch(
        sagaStep(function* () {
          yield effect;
          return 'late';
        }),
      ),
    ),
  );
  dispatch(END);
  own.close();
  await flush();
  assert.deepEqual(
    runs.map(({ error, value }) => error?.name ?? value),
    ['AbortError', 'AbortError', undefined],
  );
  assert.equal(runs[2].state, 'fulfilled');
});

const forms = {
  'yield*': runFlow,
  call: function* (step) {
    return yield call(runFlow, step);
  },
};
for (const [form, start] of Object.entries(forms)) {
  test(`runFlow by ${form} gives the result, or throws the error`, async () => {
    const { run } = createSagaStore();
    assert.equal(await run(start, named(give(1))).toPromise(), 1);
    assert.equal(await rejectionOf(run(start, named(fail('no'))).toPromise()), 'no');
  });

  test(`runFlow by ${form}: cancelAll leaves the root saga listening`, async () => {
    const { run, dispatch, types, errors } = createSagaStore();
    const root = run(function* () {
      yield takeEvery('go', function* () {
        yield* start(named(stalled));
        yield put(act('late'));
      });
    });
    dispatch(act('go'));
    await dispatch(o.cancelAll());
    await flush();
    dispatch(act('go'));
    assert.deepEqual(
      [types(), root.isRunning(), errors.saga],
      [['go', 'f/start', 'f/abort', 'go', 'f/start'], true, []],
    );
  });

  test(`runFlow by ${form}: takeLatest lets one run finish, also with two puts in one all`, async () => {
    const { run, types } = createSagaStore();
    run(function* () {
      yield takeLatest('go', ({ payload }) => start([give(), act(`done ${payload}`)]));
      yield all([put(act('go', 1)), put(act('go', 2))]);
    });
    await flush();
    assert.deepEqual(types(), ['go', 'go', 'done 2']);
  });
}

test("a saga that the run's first action cancels aborts that run", async () => {
  const { run, dispatch, types } = createSagaStore();
  const task = run(function* () {
    yield take('go');
    yield* runFlow(named([() => task.cancel(), act('late')]));
  });
  dispatch(act('go'));
  assert.deepEqual(types(), ['go', 'f/start', 'f/abort']);
});

test('redux-saga-test-plan can provide runFlow', async () => {
  function* saga() {
    yield put(act('loaded', yield call(runFlow, named(stalled))));
  }
  const { effects } = await expectSaga(saga)
    .provide([[matchers.call.fn(runFlow), 'Ada']])
    .run();
  assert.deepEqual(effects.put, [put(act('loaded', 'Ada'))]);
});

test.run();
