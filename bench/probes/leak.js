// Reports how much the heap has grown after a million runs, each under a key of its own.
import {
  abortOn,
  chain,
  latest,
  orchestra,
  queue,
  shared,
  task,
  timeout,
  track,
} from '../../dist/esm/index.js';
import { action, asyncThunk, createCounterStore, expectCount, heap } from '../work.js';

const mode = process.argv[2];
const store = createCounterStore(orchestra);
const flow = (key, step) =>
  track(
    key,
    abortOn('stop', timeout(1000, latest(key, shared(key, [action, [queue(key, step)]])))),
  );

const repeat = {
  async finished(count) {
    for (let index = 0; index < count; index++) await store.dispatch(flow(`${index}`, asyncThunk));
    return heap();
  },
  async aborted(count) {
    for (let index = 0; index < count; index++) {
      const run = store.dispatch(flow(`${index}`, asyncThunk));
      run.abort();
      await run.catch(() => {});
    }
    return heap();
  },
  // The heap is read while the run that made all the rounds is still live.
  rounds(count) {
    const poll = (left) =>
      chain(flow(`${left}`, asyncThunk), () => (left > 1 ? [poll(left - 1)] : task(heap)));
    return store.dispatch(poll(count));
  },
}[mode];

const before = await repeat(20_000);
const after = await repeat(1_000_000);
expectCount(store.getState(), 1_020_000 * (mode === 'aborted' ? 3 : 4));
process.send(after - before);
