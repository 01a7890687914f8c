import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { promiseMiddleware } from 'redux-orchestra/requests';
import {
  act,
  captureConsole,
  createStore,
  createToolkitStore,
  give,
  group,
  rejectionOf,
  stalled,
  useClock,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';
import { isProduction } from '../../harness/mode.js';

const test = suite('messages');

test('a timeout names the nearest named flow or group', async () => {
  const [clock, { dispatch }] = [useClock(), createStore()];
  const late = o.timeout(5, stalled);
  const checkout = o.createFlow('checkout', (step) => step);
  const steps = [
    [late],
    checkout(o.retry([late], { attempts: 1 })),
    checkout(group([late])),
    checkout(o.shared('k', late)),
    checkout((inner) => inner(late)),
  ];
  const errors = steps.map((step) => rejectionOf(dispatch(step).unwrap()));
  await clock.tick(5);
  assert.deepEqual(
    (await Promise.all(errors)).map((error) => error.message.replace('Timed out after 5 ms', '')),
    ['', ' in checkout', ' in START', ' in checkout', ' in checkout'],
  );
});

const async = async () => act('late');
const done = () => ({ done: true });
const misuses = [
  [[act('a'), [act('b'), async()]], 'steps[1][1]', /promise.*use task\(async/],
  [group([async]), 'the result of payload[0]', /use task\(async/],
  [o.chain(null, done), 'chain: the returned step', /no type.*task\(\(\) => value\)/],
  [o.chain(null, () => 5), 'chain: the returned step', /is 5.*task\(\(\) => value\)/],
  [o.ensure(null, () => new Map()), 'ensure: the returned step', /task\(\(\) => value\)/],
];

test('what is no step gets our error, with the place and the fix', async () => {
  captureConsole();
  for (const { dispatch } of [createStore(), createToolkitStore()]) {
    for (const [step, place, fix] of misuses) {
      const error = await rejectionOf(dispatch(step).unwrap());
      assert.equal(error.name, 'TypeError');
      assert.ok(error.message.startsWith(`redux-orchestra: ${place}`), error.message);
      if (!isProduction) assert.match(error.message, fix);
    }
  }
});

test('a promise is still a step where a middleware takes it', async () => {
  const store = createStore({ middleware: [o.orchestra, promiseMiddleware] });
  await store.dispatch([async()]);
  assert.deepEqual(store.types(), ['late']);
});

test('a thunk without parameters that returns a function gets one warning', async () => {
  const [logged, { dispatch }] = [captureConsole(), createStore()];
  for (const id of [1, 2]) await dispatch([() => give(id), act('next')]);
  await dispatch([(_dispatch) => () => 'unsubscribe', group([() => give(1)])]);
  assert.equal(logged.length, isProduction ? 0 : 1);
  for (const [line] of logged) assert.match(line, /Pass the step itself[^]*give\(id\)/);
});

test('a task that dispatches after its success gets one warning, and after an abort none', async () => {
  const [logged, store] = [captureConsole(), createStore()];
  const late = [];
  await store.dispatch(o.task(({ dispatch }) => void late.push(dispatch)));
  store.dispatch(o.task(({ dispatch }) => late.push(dispatch) && stalled())).abort();
  for (const dispatch of [...late, ...late]) dispatch(act('late'));
  await flush();
  assert.deepEqual([logged.length, store.types()], [isProduction ? 0 : 1, []]);
  for (const [line] of logged) assert.match(line, /use stream/);
});

test("the caller's line is in the stack, however deep the bad step is", () => {
  const { dispatch } = createToolkitStore();
  const deep = [[[[[[[[[[act('a'), 'bad']]]]]]]]]];
  const calls = [
    () => dispatch(deep),
    () => dispatch(group([deep])),
    () => o.retry(deep),
    () => o.parallel([deep]),
  ];
  for (const call of calls) {
    assert.throws(
      call,
      (error) =>
        /\[0\]\[1\]/.test(error.message) &&
        (isProduction || error.stack.includes('messages.test.js')),
    );
  }
  assert.equal(Error.stackTraceLimit, 10);
});

test('every builder with options refuses an unknown one', () => {
  const nope = { nope: 1 };
  const calls = {
    throttle: ['k', 1, null],
    queue: ['k', null],
    retry: [null],
    poll: [1, null],
    parallel: [[]],
    settled: [[]],
    stream: [done, done],
    createFlow: ['name', done],
    createOrchestra: [],
  };
  for (const [name, args] of Object.entries(calls))
    assert.throws(() => o[name](...args, nope), new RegExp(`${name}: options`));
});

test.run();
