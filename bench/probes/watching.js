// Reports the heap that one idle watcher holds.
import { expectCount, heap, otherTypes } from '../work.js';

const { store, startWatcher } = await import(`../contenders/${process.argv[2]}.js`);
const types = otherTypes(20_000);
const before = heap();
const watchers = types.map((type) => startWatcher(type));
const bytes = heap() - before;
store.dispatch({ type: types.at(-1) });
expectCount(store.getState(), 2);
process.send(bytes / watchers.length);
