import createSagaMiddleware, { END, eventChannel } from 'redux-saga';
import {
  actionChannel,
  all,
  call,
  delay,
  put,
  putResolve,
  race,
  retry,
  take,
  takeEvery,
  takeLatest,
} from 'redux-saga/effects';
import {
  action,
  asyncThunk,
  createCounterStore,
  getOne,
  otherTypes,
  sendMessages,
  stalled,
  times,
  trigger,
  TRIGGER,
  types,
} from '../work.js';

const sagas = createSagaMiddleware();
export const store = createCounterStore(sagas);
const long = times(20000, action);
const wide = times(5000, asyncThunk);

// Where a workload has no watcher, a watcher and its trigger action would just add to the time.
const awaited = (saga) => () => sagas.run(saga).toPromise();

function* request() {
  return yield putResolve(asyncThunk);
}

let watcher;
function triggerLatest() {
  watcher ??= sagas.run(function* () {
    yield takeLatest(TRIGGER, function* ({ resolve }) {
      resolve(yield putResolve(asyncThunk));
    });
  });
  return new Promise((resolve) => store.dispatch({ type: TRIGGER, resolve }));
}

// The cheapest way to the same effect: no watcher, and the last task cancelled by hand.
let lastTask;
function startLatest() {
  lastTask?.cancel();
  return (lastTask = sagas.run(request));
}

export const operations = {
  pass: () => store.dispatch(action),
  call: awaited(function* () {
    for (let index = 0; index < 1000; index++) yield call(getOne);
    yield put(action);
  }),
  inbox() {
    const task = sagas.run(function* () {
      const actions = yield actionChannel(TRIGGER);
      for (let index = 0; index < 1000; index++) {
        yield take(actions);
        yield put(action);
      }
      actions.close();
    });
    for (let index = 0; index < 1000; index++) store.dispatch(trigger);
    return task.toPromise();
  },
  plain: awaited(function* () {
    yield put(action);
    yield all([put(action), put(action)]);
    yield put(action);
    return yield put(action);
  }),
  thunks: awaited(function* () {
    yield putResolve(asyncThunk);
    yield all([putResolve(asyncThunk), putResolve(asyncThunk)]);
    yield putResolve(asyncThunk);
    return yield putResolve(asyncThunk);
  }),
  group: awaited(function* () {
    yield put({ type: types[0] });
    try {
      const requests = [putResolve(asyncThunk), putResolve(asyncThunk), putResolve(asyncThunk)];
      return yield put({ type: types[1], payload: yield all(requests) });
    } catch (payload) {
      return yield put({ type: types[2], payload, error: true });
    }
  }),
  long: awaited(function* () {
    for (const step of long) yield put(step);
  }),
  wide: awaited(function* () {
    return yield all(wide.map((step) => putResolve(step)));
  }),
  retry: awaited(function* () {
    return yield retry(3, 100, store.dispatch, asyncThunk);
  }),
  timeout: awaited(function* () {
    const { result, late } = yield race({ result: putResolve(asyncThunk), late: delay(1000) });
    if (late) throw new Error('Timed out');
    return result;
  }),
  latest: triggerLatest,
  latestByHand: () => startLatest().toPromise(),
  race: awaited(function* () {
    return yield race([putResolve(asyncThunk), putResolve(asyncThunk)]);
  }),
  superseded() {
    startLatest();
    return startLatest().toPromise();
  },
  answer: () => store.dispatch(trigger),
  watchLatest: () => store.dispatch(trigger),
  waiters: () => store.dispatch(action),
  stream() {
    let source;
    const task = sagas.run(function* () {
      const channel = eventChannel((emit) => (source = emit) && (() => {}));
      for (;;) {
        yield take(channel);
        yield put(action);
      }
    });
    sendMessages(source);
    source(END);
    return task.toPromise();
  },
};

export const setUps = {
  answer: () => startWatcher(TRIGGER),
  watchLatest: () =>
    sagas.run(function* () {
      yield takeLatest(TRIGGER, function* () {
        yield put(action);
        yield call(stalled);
      });
    }),
  waiters(count) {
    for (const type of otherTypes(count)) {
      sagas.run(function* () {
        yield take(type);
      });
    }
  },
};

function* answer() {
  yield put(action);
}

function* watchFor(type) {
  yield takeEvery(type, answer);
}

export function startWatcher(type) {
  return sagas.run(watchFor, type);
}

/** Starts a flow that waits at `gate`, in the middle of a parallel step. */
export function startWaiting(gate) {
  return sagas.run(function* () {
    yield put(action);
    yield all([call(gate), call(gate)]);
    yield put(action);
  });
}
