import assert from 'node:assert/strict';
import { createAction, createAsyncThunk } from '@reduxjs/toolkit';
import * as lib from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import { isProduction, message } from '../../harness/mode.js';
import { act, createStore, group, rejectionOf } from '../../harness/store.js';
import { suite } from '../../harness/suite.js';

const test = suite('bad input');

const a = act('a');
const load = createAsyncThunk('load', () => {});
const cyclic = [a];
cyclic.push(cyclic);
const cyclicGroup = group([]);
cyclicGroup.payload.push(cyclicGroup);

const flows = [
  [[a, [a, 'c']], /steps\[1\]\[1\] must be a step, but is "c"\. Pass an action/],
  [[a, true], /steps\[1\] must be a step, but is true/],
  [[a, createAction('b')], /steps\[1\].*action creator: call it/],
  [[a, [load]], /steps\[1\]\[0\].*action creator: call it/],
  [[lib.createFlow('flow', () => a)], /steps\[0\].*action creator: call it/],
  [
    { types: ['A', 'B'], payload: [] },
    /group\.types must be \[START, SUCCESS, ERROR, ABORT\?\], but is an array of 2/,
  ],
  [
    [a, { types: ['A', undefined, 'C'], payload: [] }],
    /steps\[1\]\.types\[1\] must be a string.*is undefined/,
  ],
  [group([a], { concurrency: 0 }), /group\.concurrency must be a whole number from 1 up.*is 0/],
  [group([a], { concurency: 2 }), /a key of group must be one of.*"concurency"/],
  [group([a, [5]]), /group\.payload\[1\]\[0\]/],
  [cyclic, /steps\[1\].*Does the flow contain itself/, 'RangeError'],
  [cyclicGroup, /group.*Does the flow contain itself/, 'RangeError'],
];

for (const [flow, pattern, name = 'TypeError'] of flows) {
  test(`dispatch throws ${pattern}, and nothing is dispatched`, () => {
    const store = createStore();
    assert.throws(() => store.dispatch(flow), { name, message: message(pattern) });
    assert.deepEqual(store.actions, []);
  });
}

const calls = {
  'sequence: steps must': () => lib.sequence(a),
  'parallel: steps must': () => lib.parallel(new Set()),
  'parallel: steps[user]': () => lib.parallel({ user: 1 }),
  'parallel: options.concurrency': () => lib.parallel([], { concurrency: 1.5 }),
  'settled: options.onProgress': () => lib.settled([], { onProgress: a }),
  'race: steps must': () => lib.race(a),
  'race: steps[1]': () => lib.race([a, 'b']),
  'chain: next': () => lib.chain(a, a),
  'when: test': () => lib.when(true, a),
  'task: work': () => lib.task(),
  'delay: ms': () => lib.delay(NaN),
  'timeout: ms': () => lib.timeout(NaN, a),
  'timeout: step[1]': () => lib.timeout(1, [a, 2]),
  'waitFor: pattern must be one action': () => lib.waitFor(load),
  'waitFor: pattern[1]': () => lib.waitFor(['a', undefined]),
  'waitFor: pattern must be a type': () => lib.waitFor([]),
  'retry: options.attempts': () => lib.retry(a, { attempts: 0 }),
  'retry: options.delay': () => lib.retry(a, { delay: '1' }),
  'retry: options must be an object': () => lib.retry(a, 3),
  'a key of retry: options': () => lib.retry(a, { retries: 3 }),
  'recover: handler': () => lib.recover(a, a),
  'ensure: cleanup': () => lib.ensure(a, a),
  'transaction: step': () => lib.transaction(load),
  'undoable: undo': () => lib.undoable(a),
  'abortOn: pattern': () => lib.abortOn(new AbortController(), a),
  'latest: key': () => lib.latest(1, a),
  'shared: key': () => lib.shared(a),
  'queue: key': () => lib.queue(undefined, a),
  'queue: options.concurrency': () => lib.queue('k', a, { concurrency: -1 }),
  'debounce: key': () => lib.debounce(100, a),
  'debounce: ms': () => lib.debounce('k', a),
  'debounce: step': () => lib.debounce('k', 1, 'a'),
  'throttle: ms': () => lib.throttle('k', NaN, a),
  'a key of throttle: options': () => lib.throttle('k', 1, a, { nope: 1 }),
  'throttle: options.trailing': () => lib.throttle('k', 1, a, { trailing: 1 }),
  'retry: options.resetAfter': () => lib.retry(a, { resetAfter: -1 }),
  'race: steps[late]': () => lib.race({ late: 5 }),
  'watch: pattern': () => lib.watch(load, () => a),
  'watch: toStep': () => lib.watch('a', a),
  'stream: subscribe': () => lib.stream(a, () => a),
  'stream: toStep': () => lib.stream(() => {}),
  'stream: options.limit': () => lib.stream(String, String, { limit: 0 }),
  'until: select': () => lib.until(true),
  'poll: ms': () => lib.poll(a),
  'poll: options.until': () => lib.poll(1, a, { until: true }),
  'shield: step': () => lib.shield(load),
  'cancel: key': () => lib.cancel(),
  'track: key': () => lib.track(a),
  'createFlow: create': () => lib.createFlow('name', [a]),
  'name: the result of options.key': () =>
    lib.createFlow('name', () => a, { key: (arg) => arg })({}),
  'clearStatus: key': () => lib.clearStatus(undefined),
  'a key of createOrchestra: options': () => lib.createOrchestra({ async: true }),
  'createOrchestra: options.observer': () => lib.createOrchestra({ observer: () => {} }),
};

for (const [place, call] of Object.entries(calls)) {
  test(`a TypeError names "${place}"`, () => {
    const text = isProduction ? place.split(' must')[0] : place;
    assert.throws(call, (error) => error instanceof TypeError && error.message.includes(text));
  });
}

test('builders that nest too deep are refused', () => {
  const nest = (levels) => (levels ? lib.retry(nest(levels - 1)) : a);
  assert.throws(() => nest(300), RangeError);
});

test('what can only be seen at its turn is a failure of that step', async () => {
  const store = createStore();
  const error = await rejectionOf(store.dispatch(lib.chain(a, () => [1])));
  assert.match(error.message, message(/chain: the returned step\[0\] must be a step/));
  const endless = () => lib.chain(null, () => [endless(), a]);
  assert.ok((await rejectionOf(store.dispatch(endless()))) instanceof RangeError);
});

test('a builder says when the middleware is missing', () => {
  for (const middleware of [[thunk], [lib.combineMiddleware, thunk]]) {
    assert.throws(
      () => createStore({ middleware }).dispatch(lib.delay(1)),
      /delay\(\) needs its middleware/,
    );
  }
});

test.run();
