import assert from 'node:assert/strict';
import { configureStore } from '@reduxjs/toolkit';
import FakeTimers from '@sinonjs/fake-timers';
import { orchestra, statusReducer } from 'redux-orchestra';
import { leftovers, watch } from '../harness/store.js';
import { afterTest, flush } from '../harness/suite.js';

/** What a recipe runs in: a store, a clock, and a server that answers when it is told to. */
function createWorld(clock) {
  const world = { clock, requests: [], sent: [], runs: [], actions: [], failed: [] };
  return Object.assign(world, {
    /** `answer` is the server's side. It still runs if the client has aborted. */
    request: (name, answer, signal) =>
      new Promise((resolve, reject) => {
        const request = { name, time: clock.now, signal };
        request.answer = () => new Promise((give) => give(answer())).then(resolve, reject);
        request.fail = () => (world.failed.push(name), reject(new Error('Unavailable')));
        signal?.addEventListener('abort', () => reject(signal.reason));
        world.requests.push(request);
        world.sent.push(request);
      }),

    mount(reducers = {}, ...middlewares) {
      const record = (_, action) => world.actions.push(action);
      const checks = { immutableCheck: false, serializableCheck: false };
      world.store = configureStore({
        reducer: { ...reducers, record, orchestra: statusReducer },
        middleware: (get) => get(checks).prepend(orchestra).concat(middlewares),
        enhancers: (get) => get({ autoBatch: false }),
      });
      return world.store;
    },

    /** Dispatches a step, whose run the replay may abort. */
    start(step) {
      const run = world.store.dispatch(step);
      world.runs.push(Object.assign(watch(run), { run, abort: run.abort }));
    },

    payloads: (type) => world.actions.filter((one) => one.type === type).map((one) => one.payload),
  });
}

/** All that can happen next. One failure and one abort are allowed in each replay. */
function movesOf(world, { events, timersRace, ticks }) {
  const { requests, clock } = world;
  const take = (index) => requests.splice(index, 1)[0];
  const moves = requests.map(({ name }, index) => [`answer ${name}`, () => take(index).answer()]);
  if (events.length) moves.push(['the next event', () => events.shift()()]);
  if (clock.countTimers() && ticks.left && (timersRace || !moves.length)) {
    moves.push(['the next timer', () => (ticks.left--, clock.next())]);
  }
  if (!moves.length) return moves;
  if (!world.failed.length) {
    requests.forEach(({ name }, index) => moves.push([`fail ${name}`, () => take(index).fail()]));
  }
  world.runs.forEach((run, index) => {
    if (world.aborted || run.state !== 'pending') return;
    moves.push([`abort run ${index}`, () => (world.aborted = run).abort()]);
  });
  return moves;
}

async function playOnce(clock, setUp, picks) {
  const world = createWorld(clock);
  const { api, always, atEnd, maxTicks = Infinity, ...rest } = setUp(world);
  const script = { ...rest, ticks: { left: maxTicks } };
  const path = [];
  globalThis.api = api;
  try {
    for (let moves; (moves = movesOf(world, script)).length;) {
      const pick = (picks[path.length] ??= { index: 0, count: moves.length });
      const [name, move] = moves[pick.index];
      path.push(name);
      move();
      await flush();
      always?.();
    }
    await atEnd();
    if (!world.store) return;
    const { buckets } = world.store.getState().orchestra;
    assert.doesNotMatch(JSON.stringify(buckets), /"pending"/, 'a spinner is left');
    assert.equal(leftovers(world.store.dispatch([])), 0, 'something is left behind');
  } catch (error) {
    error.message = `After: ${path.join(', ')}\n${error.message}`;
    throw error;
  } finally {
    clock.reset();
  }
}

/**
 * Replays a recipe in every way that it can go: with a failure at each request, an abort at each
 * point, and the answers in every order. It gives the number of replays. `setUp(world)` returns:
 *
 * - `api`, and the user's `events`, which happen in order;
 * - `always` and `atEnd`, which check the recipe's promise;
 * - `timersRace`, if a timer may fire while something else could happen;
 * - `maxTicks`, for a recipe that never ends by itself.
 */
export async function replay(setUp) {
  const toFake = ['setTimeout', 'clearTimeout', 'Date'];
  const clock = FakeTimers.install({ now: 1e12, shouldClearNativeTimers: true, toFake });
  afterTest(() => (clock.uninstall(), delete globalThis.api));
  const picks = [];
  let count = 0;
  do {
    await playOnce(clock, setUp, picks);
    count++;
    while (picks.length && ++picks.at(-1).index === picks.at(-1).count) picks.pop();
  } while (picks.length);
  return count;
}
