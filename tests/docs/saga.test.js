import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { delay } from 'redux-orchestra';
import createSagaMiddleware from 'redux-saga';
import * as saga from 'redux-saga/effects';
import { act, createStore, useClock } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { importExample } from './blocks.js';

const test = suite('the translation from redux-saga');

// Actions come at multiples of 1,000, and no sum of these is one, so no two timers are due at once.
const WINDOW = 2501;
const script = fc.array(
  fc.record({
    type: fc.constantFrom('asked', 'asked', 'asked', 'other'),
    gap: fc.constantFrom(0, 0, 1000, 2000, 4000),
    ms: fc.constantFrom(317, 1317, 3317),
  }),
  { minLength: 3, maxLength: 10 },
);

function* worker({ payload: { id, ms } }) {
  yield saga.put(act('began', id));
  yield saga.delay(ms + id * 7);
  yield saga.put(act('ended', id));
}

const work = ({ payload: { id, ms } }) => [act('began', id), delay(ms + id * 7), act('ended', id)];

const sagas = {
  takeEvery: () => [saga.takeEvery('asked', worker)],
  takeLatest: () => [saga.takeLatest('asked', worker)],
  takeLeading: () => [saga.takeLeading('asked', worker)],
  throttle: () => [saga.throttle(WINDOW, 'asked', worker)],
  debounce: () => [saga.debounce(WINDOW, 'asked', worker)],
  actionChannel: () => [
    saga.fork(function* () {
      const channel = yield saga.actionChannel('asked');
      for (;;) yield saga.call(worker, yield saga.take(channel));
    }),
  ],
};

for (const [name, effects] of Object.entries(sagas)) {
  test(`${name} gives the same actions at the same times`, async () => {
    const { watchers } = await importExample('migration/redux-saga', 'Watchers');
    const clock = useClock();
    const play = async (events, middleware, start) => {
      const begin = Date.now();
      const lines = [];
      const onAction = ({ type, payload }) => lines.push([Date.now() - begin, type, payload]);
      const store = createStore({ middleware, onAction });
      const stop = start(store);
      for (const [id, { type, gap, ms }] of events.entries()) {
        await (gap ? clock.tick(gap) : flush());
        store.dispatch(act(type, { id, ms }));
      }
      await clock.tick(100_000);
      stop();
      return lines;
    };
    const property = fc.asyncProperty(script, async (events) => {
      const middleware = createSagaMiddleware();
      const theirs = await play(events, [middleware], () => {
        const root = middleware.run(function* () {
          yield saga.all(effects());
        });
        return () => root.cancel();
      });
      const start = (store) => store.dispatch(watchers('asked', WINDOW, work)[name]).abort;
      assert.deepEqual(await play(events, undefined, start), theirs);
    });
    await fc.assert(property, { seed: 1, numRuns: 100, includeErrorInReport: true });
  });
}

test("each of redux-saga's effects is named", () => {
  const page = readFileSync('docs/migration/redux-saga.md', 'utf8');
  const code = page.slice(page.indexOf('### Watchers'), page.indexOf('### Traps'));
  const names = [...Object.keys(saga), 'END', 'eventChannel', 'multicastChannel', 'buffers'];
  const missing = names.filter((name) => !new RegExp(`\\b${name}\\b`).test(code));
  assert.deepEqual(missing, ['__esModule', 'effectTypes']);
});

test.run();
