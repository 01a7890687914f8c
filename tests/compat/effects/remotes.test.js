import assert from 'node:assert/strict';
import { orchestra } from 'redux-orchestra';
import { createRemotes, remoteActionMap } from 'redux-orchestra/effects';
import { message } from '../../harness/mode.js';
import {
  act,
  captureConsole,
  createStore,
  group,
  throwing,
  useClock,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('remotes');

function setUp(remotes, options) {
  const middleware = createRemotes(remotes, options);
  return { ...createStore({ middleware: [middleware] }), ...middleware };
}

test('a contract says who took the action, who has finished, what they dispatched and how long it took', async () => {
  const clock = useClock();
  const logged = captureConsole(['log']);
  let stream;
  const store = setUp(
    {
      quick: remoteActionMap({
        load: ({ finish, getState }) => finish(act('before', getState().count)),
      }),
      stream: remoteActionMap({ load: (context) => (stream = context) && false }),
      other: () => false,
      version: 2,
    },
    { log: true },
  );
  store.dispatch(act('load'));
  stream.dispatch(act('chunk'));
  const [contract] = store.outstanding();
  assert.deepEqual(
    [contract.takenBy, contract.finishedBy, store.archive(), logged],
    [['quick', 'stream'], ['quick'], [], []],
  );
  await clock.tick(40);
  stream.finish();
  assert.deepEqual(
    [store.outstanding(), store.archive(), contract.duration, logged.length],
    [[], [contract], 40, 1],
  );
  assert.deepEqual(contract.dispatched, [
    { remote: 'quick', action: act('before', 0) },
    { remote: 'stream', action: act('chunk') },
  ]);
  assert.deepEqual(store.types(), ['before', 'load', 'chunk']);
});

test('finishing twice, or finishing and returning false, names the remote and the action', () => {
  let finishLater;
  const twice = setUp({ api: ({ finish }) => [finish(), finish()] });
  assert.throws(() => twice.dispatch(act('a')), /remote "api" called finish twice for "a"/);
  assert.throws(
    () => setUp({ api: ({ finish }) => finish() ?? false }).dispatch(act('a')),
    /"api" both called finish and returned false for "a"/,
  );
  setUp({ api: ({ finish }) => !(finishLater = finish) }).dispatch(act('a'));
  assert.throws(finishLater, /both called finish and returned false/);
});

test('a remote that throws leaves no open contract', () => {
  const store = setUp({ api: throwing('no') });
  assert.throws(() => store.dispatch(act('a')), /no/);
  assert.deepEqual([store.outstanding(), store.archive()], [[], []]);
});

test('the archive keeps the last 1,000, and a log function gets them all', () => {
  let count = 0;
  const store = setUp({ api: ({ finish }) => finish() }, { log: () => count++ });
  for (let index = 1; index <= 1005; index++) store.dispatch(act('a', index));
  assert.deepEqual(
    [store.archive().length, store.archive()[0].action.payload, count],
    [1000, 6, 1005],
  );
});

test('remoteActionMap takes only its own types, and checks its map', () => {
  const store = setUp({ api: remoteActionMap({}) });
  store.dispatch(act('constructor'));
  assert.deepEqual([store.outstanding(), store.types()], [[], ['constructor']]);
  assert.throws(() => remoteActionMap({ a: 1 }), message(/map\["a"\] must be a function/));
});

test('finish ignores a value that is no step, and one that the remote has dispatched', async () => {
  const values = ['saved', 7, true, { id: 1 }, ['Hello'], [{ id: 1 }], new Date()];
  const middleware = createRemotes({
    saver: remoteActionMap({
      save: ({ action, finish }) => Promise.resolve(action.payload).then(finish),
      run: ({ dispatch, finish }) => dispatch(group([])).then(finish),
    }),
  });
  const store = createStore({ middleware: [orchestra, middleware] });
  for (const value of values) store.dispatch(act('save', value));
  store.dispatch(act('run'));
  await flush();
  assert.deepEqual(store.types().slice(values.length), ['START', 'SUCCESS', 'run']);
  assert.deepEqual(
    middleware.archive().map(({ dispatched }) => dispatched.length),
    [...values.map(() => 0), 1],
  );
});

test('finish still dispatches what another middleware takes', () => {
  const api = () => (next) => (action) => next(action.url ? act(action.url) : action);
  const remote = remoteActionMap({ save: ({ action, finish }) => finish(action.payload) });
  const store = createStore({ middleware: [orchestra, api, createRemotes({ remote })] });
  for (const step of [{ url: '/' }, [null, act('a')]]) store.dispatch(act('save', step));
  assert.deepEqual(store.types(), ['/', 'save', 'a', 'save']);
});

test.run();
