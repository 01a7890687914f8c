import * as steps from 'redux-orchestra';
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

const { orchestra, latest, parallel, race, retry, stream, timeout, waitFor, watch } = steps;

export const store = createCounterStore(orchestra);
const { dispatch } = store;
const creator = () => asyncThunk;
const long = times(20000, action);
const wide = times(5000, asyncThunk);

// Flows are built inside each operation, as an app builds them, so that checking them is timed too.
export const operations = {
  pass: () => dispatch(action),
  plain: () => dispatch([action, [action, action], action, action]),
  thunks: () => dispatch([asyncThunk, [asyncThunk, asyncThunk], asyncThunk, asyncThunk]),
  group: () => dispatch({ types, payload: [creator, creator, creator] }),
  long: () => dispatch(long),
  wide: () => dispatch([wide]),
  limited: () => dispatch(parallel(wide, { concurrency: 8 })),
  retry: () => dispatch(retry(asyncThunk, { attempts: 3, delay: 100 })),
  timeout: () => dispatch(timeout(1000, asyncThunk)),
  latest: () => dispatch(latest('key', asyncThunk)),
  latestByHand: () => dispatch(latest('key', asyncThunk)),
  race: () => dispatch(race([asyncThunk, asyncThunk])),
  superseded() {
    dispatch(latest('key', asyncThunk));
    return dispatch(latest('key', asyncThunk));
  },
  answer: () => dispatch(trigger),
  watchLatest: () => dispatch(trigger),
  waiters: () => dispatch(action),
  call: () =>
    dispatch(
      steps.task(async ({ call, dispatch }) => {
        for (let index = 0; index < 1000; index++) await call(getOne);
        dispatch(action);
      }),
    ),
  inbox() {
    const loop = ({ next }) =>
      steps.task(async ({ dispatch }) => {
        for (let index = 0; index < 1000; index++) {
          await dispatch(next);
          dispatch(action);
        }
      });
    const run = dispatch(steps.inbox(TRIGGER, loop));
    for (let index = 0; index < 1000; index++) dispatch(trigger);
    return run;
  },
  stream() {
    let source;
    const run = dispatch(
      stream(
        (sink) => void (source = sink),
        () => action,
      ),
    );
    sendMessages(source.emit);
    source.end();
    return run;
  },
};

export const setUps = {
  answer: () => startWatcher(TRIGGER),
  watchLatest: () => dispatch(watch(TRIGGER, () => latest('key', [action, stalled]))),
  waiters: (count) => otherTypes(count).forEach((type) => dispatch(waitFor(type))),
};

export function startWatcher(type) {
  return dispatch(watch(type, () => action));
}

/** Starts a flow that waits at `gate`, in the middle of a parallel step. */
export function startWaiting(gate) {
  return dispatch([action, [() => gate(), () => gate()], action]);
}
