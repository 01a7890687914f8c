import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { thunk } from 'redux-thunk';

export const action = { type: 'count' };
export const asyncThunk = async (dispatch) => dispatch(action);
export const types = ['start', 'success', 'error'];
export const times = (length, value) => Array.from({ length }, () => value);

/** The action that starts a saga's watcher. It is no part of the work. */
export const TRIGGER = 'trigger';

/** Counts all actions but that one, so that a run can check that all of its work was done. */
export function createCounterStore(...middlewares) {
  const counter = (state = -1, { type }) => (type === TRIGGER ? state : state + 1);
  return createStore(counter, applyMiddleware(...middlewares, thunk));
}

/**
 * `actions` is how many reach the reducer in one operation. `against` names the contender that
 * `target`, the highest ratio that we accept, refers to; `peers` is the faster of the two.
 */
export const workloads = {
  pass: { title: 'An unrelated action', actions: 1, sync: true, against: 'peers', target: 1.1 },
  plain: { title: '[a, [b, c], d, e], plain actions', actions: 5, against: 'peers', target: 0.65 },
  thunks: { title: '[a, [b, c], d, e], async thunks', actions: 5, against: 'peers', target: 0.95 },
  group: { title: 'A group of 3 async thunks', actions: 5, against: 'peers', target: 1 },
  long: { title: '20,000 actions in sequence', actions: 20000, against: 'peers', target: 0.65 },
  wide: { title: '5,000 async thunks in parallel', actions: 5000, against: 'peers', target: 1.25 },
  limited: {
    title: '5,000 async thunks, 8 at a time',
    actions: 5000,
    against: 'hand',
    target: 1.1,
  },
  retry: { title: 'retry around an async thunk', actions: 1, against: 'saga', target: 0.5 },
  timeout: { title: 'timeout around an async thunk', actions: 1, against: 'saga', target: 0.5 },
  race: { title: 'race of two async thunks', actions: 2, against: 'saga', target: 0.5 },
  latest: { title: 'latest around an async thunk', actions: 1, against: 'saga', target: 0.5 },
  latestByHand: { title: 'latest, beside a saga cancelled by hand', actions: 1, against: 'saga' },
  superseded: { title: 'The same, with one run aborted', actions: 2, against: 'saga' },
};

/** The bytes of heap that something still refers to. */
export function heap() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

export function expectCount(actual, expected) {
  if (actual !== expected) throw new Error(`Counted ${actual}, not ${expected}`);
}
