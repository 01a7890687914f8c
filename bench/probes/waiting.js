// Reports the heap that one waiting run holds.
import { expectCount, heap } from '../work.js';

const { store, startWaiting } = await import(`../contenders/${process.argv[2]}.js`);
const COUNT = 50_000;
const gate = new Promise(() => {});
const before = heap();
const runs = Array.from({ length: COUNT }, () => startWaiting(() => gate));
const bytes = heap() - before;
expectCount(store.getState(), runs.length);
process.send(bytes / COUNT);
