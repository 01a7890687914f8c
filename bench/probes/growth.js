// Reports the time and the heap for each step of one very long or very wide flow.
import { orchestra, parallel } from 'redux-orchestra';
import { action, createCounterStore, expectCount, heap, times } from '../work.js';

const [shape, size] = [process.argv[2], Number(process.argv[3])];
const flows = {
  sequence: (step, count) => times(count, step),
  parallel: (step, count) => [times(count, step)],
  limited: (step, count) => parallel(times(count, step), { concurrency: 8 }),
  abort: (step, count) => [times(count, [step, action])],
};

/** The flow waits at a gate while its heap is read. That pause is not timed. */
async function measure(count) {
  const store = createCounterStore(orchestra);
  let open;
  const gate = new Promise((resolve) => (open = resolve));
  const flow = flows[shape]((dispatch) => dispatch(action) && gate, count);
  const before = heap();

  let start = performance.now();
  const run = store.dispatch(flow);
  let elapsed = shape === 'abort' ? 0 : performance.now() - start;
  const bytes = heap() - before;
  start = performance.now();
  if (shape === 'abort') run.abort();
  else open();
  await (shape === 'abort' ? run.catch(() => {}) : run);
  elapsed += performance.now() - start;

  expectCount(store.getState(), count);
  // Reading `flow` here keeps it from being collected between the two readings of the heap.
  return { time: (elapsed * 1e6) / count, bytes: bytes / count, flow: flow.length };
}

for (let round = 0; round < 10; round++) await measure(10_000);
process.send(await measure(size));
