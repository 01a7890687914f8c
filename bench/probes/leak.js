// Reports how much the heap has grown after a million runs, actions, values or rounds.
import { createAsyncThunk } from '@reduxjs/toolkit';
import FakeTimers from '@sinonjs/fake-timers';
import {
  abortOn,
  chain,
  idle,
  latest,
  orchestra,
  poll,
  queue,
  race,
  shared,
  shield,
  stream,
  task,
  timeout,
  track,
  watch,
} from 'redux-orchestra';
import {
  action,
  asyncThunk,
  createCounterStore,
  expectCount,
  heap,
  stalled,
  trigger,
  TRIGGER,
} from '../work.js';

const mode = process.argv[2];
const store = createCounterStore(orchestra);
const flow = (key, step) =>
  track(
    key,
    abortOn('stop', timeout(1000, latest(key, shared(key, [action, [queue(key, step)]])))),
  );

async function heapBeforeAbort(run) {
  await new Promise((resolve) => setImmediate(resolve));
  const bytes = heap();
  run.abort();
  return bytes;
}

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
    const recurse = (left) =>
      chain(flow(`${left}`, asyncThunk), () => (left > 1 ? [recurse(left - 1)] : task(heap)));
    return store.dispatch(recurse(count));
  },
  // In the next three too, the heap is read before the step that did all the work has ended.
  async watched(count) {
    const search = () => latest('key', [action, [action, action], action, stalled]);
    const watcher = store.dispatch(watch(TRIGGER, search));
    for (let index = 0; index < count; index++) await store.dispatch(trigger);
    return heapBeforeAbort(watcher);
  },
  async streamed(count) {
    let sink;
    const toStep = (value) => flow(`${value}`, action);
    const run = store.dispatch(stream((given) => void (sink = given), toStep));
    for (let index = 0; index < count; index++) await sink.emit(index);
    return heapBeforeAbort(run);
  },
  async polled(count) {
    // A real timer would take a millisecond a round.
    const clock = FakeTimers.install({ toFake: ['setTimeout', 'clearTimeout'] });
    const last = store.getState() + count * 4;
    const run = store.dispatch(poll(10, flow('key', action)));
    while (store.getState() < last) await clock.tick(10);
    const bytes = await heapBeforeAbort(run);
    clock.uninstall();
    return bytes;
  },
  async queued(count) {
    const blocker = store.dispatch(queue('key', stalled));
    for (let index = 0; index < count; index++) {
      const run = store.dispatch([action, queue('key', action)]);
      run.abort();
      await run.catch(() => {});
    }
    return heapBeforeAbort(blocker);
  },
  // The shared work has been aborted, but a shield keeps it from ending.
  async successors(count) {
    store.dispatch(shared('key', shield(stalled))).abort();
    for (let index = 0; index < count; index++)
      await store.dispatch(race([shared('key', action), asyncThunk]));
    return heap();
  },
  // Each run asks too, until its request ends the race.
  async besideIdle(count) {
    const blocker = store.dispatch([stalled]);
    const waiting = store.dispatch(idle());
    for (let index = 0; index < count; index++)
      await store.dispatch(race([idle(), flow(`${index}`, asyncThunk)]));
    const bytes = await heapBeforeAbort(blocker);
    await waiting;
    return bytes;
  },
  // Outside any flow. Only the outer thunk's pending action reaches the reducer.
  async refused(count) {
    const inner = createAsyncThunk('inner', () => 1, { condition: () => false });
    // Toolkit only holds the rejected action back for a thunk that has options.
    const outer = createAsyncThunk('outer', (_, { dispatch }) => dispatch(inner()).unwrap(), {});
    for (let index = 0; index < count; index++) await store.dispatch(outer());
    return heap();
  },
}[mode];

const before = await repeat(20_000);
const after = await repeat(1_000_000);
expectCount(
  store.getState(),
  1_020_000 * ({ aborted: 3, queued: 1, successors: 1, refused: 1 }[mode] ?? 4),
);
process.send(after - before);
