// Aborts that cross between sagas and flows. `test:compat` runs these on older versions of redux-saga too.
import assert from 'node:assert/strict';
import { cancel, latest, task } from 'redux-orchestra';
import { runFlow } from 'redux-orchestra/saga';
import { message } from '../harness/mode.js';
import { act, deferred, rejectionOf, stalled, watch } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { createSagaStore, effects } from './store.js';

const { call, cancelled, fork, put, take } = effects;

const test = suite('the border with redux-saga');

const bug = new Error('Bug');

function* breaksInFinally() {
  try {
    yield take('never');
  } finally {
    assert.fail(bug);
  }
}

for (const [how, saga, abortsItself] of [
  [
    'called',
    function* () {
      yield call(breaksInFinally);
    },
  ],
  [
    'called through another',
    function* () {
      yield call(function* () {
        yield call(breaksInFinally);
      });
    },
  ],
  [
    'forked',
    function* () {
      yield fork(breaksInFinally);
      yield take('never');
    },
  ],
  [
    'forked before its own code aborts the step',
    function* (abort) {
      yield fork(breaksInFinally);
      yield take('go');
      abort();
      yield take('never');
    },
    true,
  ],
]) {
  test(`a saga step ends as aborted when a saga that it has ${how} throws in its finally`, async () => {
    const store = createSagaStore();
    const run = store.dispatch(store.sagaStep(saga, () => run.abort()));
    const seen = watch(run);
    if (abortsItself) store.dispatch(act('go'));
    else run.abort();
    await flush();
    assert.deepEqual([seen.error?.name, store.errors], ['AbortError', { ours: [bug], saga: [] }]);
  });
}

const forms = {
  'yield*': runFlow,
  *call(step) {
    return yield call(runFlow, step);
  },
};

for (const [form, run] of Object.entries(forms)) {
  const sagaFor = (gate) =>
    function* () {
      yield fork(function* () {
        yield gate.promise;
        yield put(act('fork'));
      });
      try {
        yield* run(latest('k', stalled));
        yield put(act('after'));
      } finally {
        if (yield cancelled()) yield put(act('cancelled'));
      }
    };

  test(`${form}: an aborted run cancels its saga as a join does, so the forks go on`, async () => {
    const store = createSagaStore();
    const gate = deferred();
    const saga = store.run(sagaFor(gate));
    store.dispatch(cancel('k'));
    await flush();
    gate.resolve();
    await flush();
    assert.deepEqual([store.types(), saga.isRunning()], [['cancelled', 'fork'], false]);
  });

  test(`${form}: an aborted run aborts the saga step around it, after its forks`, async () => {
    const store = createSagaStore();
    const gate = deferred();
    const flow = watch(store.dispatch([store.sagaStep(sagaFor(gate)), act('next')]));
    store.dispatch(cancel('k'));
    await flush();
    assert.equal(flow.state, 'pending');
    gate.resolve();
    await flush();
    assert.deepEqual([store.types(), flow.error?.name], [['cancelled', 'fork'], 'AbortError']);
  });
}

test("a task's call takes an object and its method, as a saga's does", async () => {
  const store = createSagaStore();
  const counter = {
    count: 1,
    add(more) {
      return this.count + more;
    },
  };
  const calls = task(({ call }) =>
    Promise.all([
      call([counter, 'add'], 1),
      call([{ count: 5 }, counter.add], 1),
      call([null, Math.abs], -3),
    ]),
  );
  assert.deepEqual(await store.dispatch(calls), [2, 6, 3]);
  for (const pair of [[counter, 'count'], [counter], [null, 'add'], []]) {
    const error = await rejectionOf(store.dispatch(task(({ call }) => call(pair))));
    assert.ok(error instanceof TypeError);
    assert.match(error.message, message(/call: fn must be a function/));
  }
});

test.run();
