import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { stream, watch } from 'redux-orchestra';
import { act, captureConsole, createStore, rejectionOf, stalled } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite("a stream's sources");

test('a generator gives its values at once, and is closed on abort; an array is ignored', async () => {
  const { dispatch, types } = createStore();
  function* letters() {
    try {
      yield* 'abc';
    } finally {
      dispatch(act('closed'));
    }
  }
  dispatch(stream(letters, act));
  dispatch(stream(letters, (letter) => [act(letter), stalled])).abort();
  dispatch(stream(() => ['x'], act)).abort();
  assert.deepEqual(types(), ['a', 'b', 'c', 'closed', 'a', 'closed']);
  await dispatch(
    stream(
      () => new Array(100_000).keys(),
      () => null,
    ),
  );
  const broken = () => [1].values();
  assert.equal(
    await rejectionOf(
      dispatch(
        stream(
          () =>
            Object.assign(broken(), {
              next: () => {
                throw 'no';
              },
            }),
          act,
        ),
      ),
    ),
    'no',
  );
});

test('a source with an async iterator and unsubscribe is iterated, and then unsubscribed', async () => {
  const { dispatch, types } = createStore();
  const source = {
    async *[Symbol.asyncIterator]() {
      yield* ['a', 'b'];
    },
    unsubscribe: () => dispatch(act('unsubscribed')),
  };
  await dispatch(stream(() => source, act));
  assert.deepEqual(types(), ['a', 'b', 'unsubscribed']);
});

test('a ReadableStream is read without an async iterator', async () => {
  const { dispatch, types } = createStore();
  const source = Object.assign(ReadableStream.from(['a', 'b']), {
    [Symbol.asyncIterator]: undefined,
  });
  await dispatch(stream(() => source, act));
  assert.deepEqual(types(), ['a', 'b']);
});

test('a web stream is cancelled and a Node stream destroyed, during a read or before the first', async () => {
  for (const isLate of [false, true]) {
    const { dispatch } = createStore();
    let cancels = 0;
    const sources = [new ReadableStream({ cancel: () => void cancels++ }), new PassThrough()];
    const runs = sources.map((source) =>
      dispatch(stream(() => (isLate ? Promise.resolve(source) : source), act)),
    );
    if (!isLate) await flush();
    for (const run of runs) run.abort();
    await flush();
    assert.deepEqual([cancels, sources[1].destroyed], [1, true]);
  }
});

test('a burst does not trip the limit while its steps are only paused for a waiter', async () => {
  const [logged, { dispatch, types }] = [captureConsole(), createStore()];
  const burst = ({ emit }) => new Array(20_000).fill('value').forEach(emit);
  dispatch(watch('value', () => null));
  dispatch(watch('quick', () => stream(burst, act)));
  dispatch(watch('slow', () => stream(burst, (type) => [act(type), stalled])));
  dispatch(act('quick'));
  await flush();
  assert.deepEqual([types().length, logged], [20_001, []]);
  dispatch(act('slow'));
  await flush();
  assert.equal(logged[0][1].name, 'RangeError');
});

test.run();
