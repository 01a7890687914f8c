// Reports the time of work in which many steps meet in one place. Ten times as many should take
// about ten times as long.
import * as lib from 'redux-orchestra';
import { createTrace } from 'redux-orchestra/trace';
import {
  action,
  createCounterStore,
  expectCount,
  otherTypes,
  stalled,
  times,
  trigger,
  TRIGGER,
} from '../work.js';

const { abortOn, cancelAll, createOrchestra, idle, parallel, shared, shield, watch } = lib;

/** A step that waits, and a function that ends all who wait in it, each in a task of its own. */
function createGates() {
  const waiting = [];
  return {
    step: (dispatch) => new Promise((open) => waiting.push(open)).then(() => void dispatch(action)),
    async openAll() {
      for (const open of waiting.reverse()) await new Promise((done) => setImmediate(done, open()));
    },
  };
}

const abortCallers = (othersStay) => (count, store) => {
  const run = store.dispatch(parallel(times(count, shared('key', stalled))));
  if (othersStay) store.dispatch(shared('key', stalled));
  return () => (run.abort(), run.catch(() => store.dispatch(times(count, action))));
};

const burst = (abortType) => (count, store) => {
  store.dispatch(watch(TRIGGER, () => lib.ensure(abortOn(abortType, stalled), () => action)));
  const unsubscribe = store.subscribe(() => {
    unsubscribe();
    for (let index = 0; index < count; index++) store.dispatch(trigger);
  });
  return () => (store.dispatch({ type: TRIGGER, isFirst: true }), store.dispatch(cancelAll()));
};

/** Each sets its work up, and gives the part that is timed. */
const crowds = {
  shared: abortCallers(false),
  sharedKept: abortCallers(true),
  idle(count, store, gates) {
    store.dispatch(parallel(times(count, gates.step)));
    return () => Promise.all([store.dispatch(idle()), gates.openAll()]);
  },
  idleRuns(count, store, gates) {
    for (let index = 0; index < count; index++) store.dispatch([gates.step]);
    for (const type of otherTypes(count)) store.dispatch(watch(type, () => action));
    return () => Promise.all([store.dispatch(idle()), gates.openAll()]);
  },
  idleChain(count, store) {
    for (const type of otherTypes(count)) store.dispatch(watch(type, () => action));
    const step = (dispatch) => new Promise(setImmediate).then(() => void dispatch(action));
    const next = (left) => left && store.dispatch([step]).then(() => next(left - 1));
    return () => Promise.all([next(count), ...times(3, idle()).map(store.dispatch)]);
  },
  cancelAllSpared(count, store, gates) {
    store.dispatch(watch(TRIGGER, () => stalled));
    for (let index = 0; index < count; index++) store.dispatch(shield([trigger, gates.step]));
    return () => Promise.all([store.dispatch(cancelAll()), gates.openAll()]);
  },
  sharedNested(count, store) {
    const inner = parallel(times(count, shared('inner', stalled)));
    const run = store.dispatch(parallel(times(count, shared('outer', inner))));
    return () => (run.abort(), run.catch(() => store.dispatch(times(count, action))));
  },
  cancelAll(count, store, gates) {
    for (let index = 0; index < count; index++) store.dispatch(shield(gates.step));
    return () => Promise.all([store.dispatch(cancelAll()), gates.openAll()]);
  },
  burst: burst('never'),
  burstOwnType: burst(TRIGGER),
  inboxKept: (count, store) => () =>
    store.dispatch(
      lib.inbox(
        TRIGGER,
        ({ next }) => [...times(count, trigger), ...times(count, [next, action])],
        { limit: count },
      ),
    ),
  inboxWaiting: (count, store) => () =>
    store.dispatch(
      lib.inbox(TRIGGER, ({ next }) =>
        parallel([...times(count, [next, action]), times(count, trigger)]),
      ),
    ),
  async chromeTrace(count, store, gates, trace) {
    await Promise.all([store.dispatch(parallel(times(count, gates.step))), gates.openAll()]);
    return () => trace.toChromeTrace();
  },
  traceLimit: (count, store) => () => store.dispatch(times(count, action)),
};

const [name, size] = [process.argv[2], Number(process.argv[3])];

async function measure(count) {
  const limit = { chromeTrace: Infinity, traceLimit: count / 2 }[name];
  const trace = limit && createTrace({ limit });
  const store = createCounterStore(createOrchestra({ observer: trace?.observer }));
  const timed = await crowds[name](count, store, createGates(), trace);
  const start = performance.now();
  await timed();
  const elapsed = performance.now() - start;
  expectCount(store.getState(), name.startsWith('burst') ? count + 1 : count);
  return elapsed * 1e6;
}

for (let round = 0; round < 10; round++) await measure(1000);
process.send(await measure(size));
