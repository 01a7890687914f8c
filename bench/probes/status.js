// Reports the time of one status update in a store that holds so many keys.
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import { orchestra, statusReducer, track } from 'redux-orchestra';
import { expectCount } from '../work.js';

const size = Number(process.argv[2]);
const RUNS = Math.max(size, 50_000);
const keys = Array.from({ length: size }, (_, index) => `user/load/${index}`);
const store = createStore(statusReducer, applyMiddleware(orchestra));
const runAll = () => {
  for (let index = 0; index < RUNS; index++) store.dispatch(track(keys[index % keys.length], null));
};

runAll();
const start = performance.now();
runAll();
const elapsed = performance.now() - start;
expectCount(Object.values(store.getState().buckets).flatMap(Object.keys).length, keys.length);
process.send((elapsed * 1e6) / RUNS / 2);
