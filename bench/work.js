import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { thunk } from 'redux-thunk';

export const action = { type: 'count' };
export const asyncThunk = async (dispatch) => dispatch(action);
export const types = ['start', 'success', 'error'];
export const times = (length, value) => Array.from({ length }, () => value);

/** The action that sets off a watcher. It is no part of the work. */
export const TRIGGER = 'trigger';
export const trigger = { type: TRIGGER };

/** A request that is still on its way. */
export const stalled = () => new Promise(() => {});
export const otherTypes = (length) => Array.from({ length }, (_, index) => `other/${index}`);

export const getOne = async () => 1;

export const MESSAGES = 100_000;

/** Sends a stream's messages, as fast as they are taken. */
export function sendMessages(emit) {
  for (let index = 0; index < MESSAGES; index++) emit(index);
}

/** Counts all actions but that one, so that a run can check that all of its work was done. */
export function createCounterStore(...middlewares) {
  const counter = (state = -1, { type }) => (type === TRIGGER ? state : state + 1);
  return createStore(counter, applyMiddleware(...middlewares, thunk));
}

const [older, saga, watchers] = [['older'], ['saga'], ['saga', 'listener', 'observable']];

/**
 * `actions` is how many reach the reducer in one operation. Our time is given against the first
 * contender in `against` and, if that is another, against the fastest of them.
 */
export const workloads = {
  pass: { title: 'An unrelated action', actions: 1, sync: true, against: older },
  plain: { title: '[a, [b, c], d, e], plain actions', actions: 5, against: older },
  thunks: { title: '[a, [b, c], d, e], async thunks', actions: 5, against: older },
  group: { title: 'A group of 3 async thunks', actions: 5, against: older },
  long: { title: '20,000 actions in sequence', actions: 20000, against: older },
  wide: { title: '5,000 async thunks in parallel', actions: 5000, against: older },
  limited: { title: '5,000 async thunks, 8 at a time', actions: 5000, against: ['hand'] },
  retry: { title: 'retry around an async thunk', actions: 1, against: saga },
  timeout: { title: 'timeout around an async thunk', actions: 1, against: saga },
  race: { title: 'race of two async thunks', actions: 2, against: saga },
  latest: { title: 'latest around an async thunk', actions: 1, against: saga },
  latestByHand: { title: 'latest, beside a saga cancelled by hand', actions: 1, against: saga },
  superseded: { title: 'The same, over a live run', actions: 2, against: saga },
  answer: { title: 'A watcher answers an action', actions: 1, sync: true, against: watchers },
  watchLatest: {
    title: 'A watcher supersedes a waiting step',
    actions: 1,
    sync: true,
    against: watchers,
  },
  waiters: {
    title: 'An action past 1,000 waiting steps',
    actions: 1,
    sync: true,
    against: watchers,
  },
  call: { title: '1,000 calls of an async function', actions: 1, against: saga },
  inbox: { title: 'A task takes 1,000 actions from an inbox', actions: 1000, against: saga },
  stream: {
    title: 'A stream of 100,000 messages',
    actions: MESSAGES,
    against: ['saga', 'observable'],
  },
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
