import assert from 'node:assert/strict';
import { createAsyncThunk } from '@reduxjs/toolkit';
import * as o from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import { isProduction } from '../harness/mode.js';
import {
  act,
  captureConsole,
  createStore,
  fail,
  group,
  rejectionOf,
  stalled,
  useClock,
  watch,
} from '../harness/store.js';
import { flush, suite, takeUnhandled } from '../harness/suite.js';

const test = suite('onError');

function createReportingStore() {
  const heard = [];
  const onError = (error, { path }) => heard.push(`${path.join(' ')}: ${error?.message ?? error}`);
  const onAction = ({ type }) => {
    if (type === 'poison') throw 'the reducer';
  };
  return {
    heard,
    ...createStore({ middleware: [o.createOrchestra({ onError }), thunk], onAction }),
  };
}

const checkout = o.createFlow('checkout', (step) => step);
const pay = () => Promise.reject(new TypeError('no card'));
const tidy = () => Promise.reject('untidy');
const request = createAsyncThunk('request', pay);
const twice = (step) => o.retry(step, { attempts: 2, delay: 0 });
const returning = (step) =>
  function outer(dispatch) {
    return dispatch(step);
  };

const cases = {
  'a named flow, past retry and arrays': [
    checkout([act('a'), [twice(o.task(pay))]]),
    'checkout retry pay: no card',
  ],
  'a group': [group([() => pay]), 'START pay: no card'],
  'a createAsyncThunk': [[o.timeout(5, request())], 'timeout request: no card'],
  'an action': [o.parallel([act('poison')]), 'parallel poison: the reducer'],
  'a callback': [o.chain(null, (user) => user.id), /^chain: .*undefined/],
  'a timeout': [
    checkout(o.timeout(5, stalled)),
    'checkout timeout: Timed out after 5 ms in checkout',
  ],
  'a handled failure': [[o.recover(pay), o.settled([pay]), o.recover(checkout(pay))]],
  'a handler that throws it again': [
    o.recover(pay, (error) => {
      throw error;
    }),
    'recover pay: no card',
  ],
  'an abort': [checkout(o.latest('k', [o.cancel('k'), pay]))],
  "a task's child that is caught": [o.task(({ dispatch }) => dispatch(pay).catch(() => {}))],
  "a task's child that is not": [
    o.task(async ({ dispatch }) => dispatch([pay])),
    'task pay: no card',
  ],
  'a run that a thunk returns': [[returning(checkout(pay))], 'outer checkout pay: no card'],
  'a returned run that has failed already': [o.recover(returning([act('poison')]))],
  'shared work with two callers': [o.settled([(d) => d(o.shared('k', pay)), o.shared('k', pay)])],
  'a cleanup after a failure': [
    o.ensure(pay, () => tidy),
    'ensure cleanup tidy: untidy',
    'ensure pay: no card',
  ],
  'a cleanup after a handled failure': [
    o.recover(o.ensure(pay, () => tidy)),
    'recover ensure cleanup tidy: untidy',
  ],
  "the cleanup of a race's loser": [
    o.race([o.ensure(stalled, () => tidy), o.delay(1)]),
    'race ensure cleanup tidy: untidy',
  ],
  'a cleanup after a success': [
    o.task(({ defer }) => defer(() => tidy)),
    'task cleanup tidy: untidy',
  ],
  'a shield that fails after its abort': [
    o.race([o.shield([o.delay(5), pay]), o.delay(1)]),
    'race shield pay: no card',
  ],
  'a failed undo': [
    o.transaction([o.undoable(act('a'), () => tidy), pay]),
    /^transaction.*: 1 of the transaction's undos failed$/,
  ],
  'an end action that throws': [
    group([() => pay], { types: ['START', 'SUCCESS', 'poison'] }),
    'START pay: no card',
    'START: the reducer',
  ],
  "a watcher's steps": [
    o.race([o.watch('a', () => pay), [act('a'), act('a'), o.delay(1)]]),
    'race watch pay: no card',
    'race watch pay: no card',
  ],
  "a stream's step": [
    o.stream(
      ({ emit }) => emit(1),
      () => pay,
    ),
    'stream pay: no card',
  ],
};

for (const [name, [step, ...expected]] of Object.entries(cases)) {
  test(`${name}: ${expected.length} reports`, async () => {
    const [clock, logged, { dispatch, heard }] = [
      useClock(),
      captureConsole(),
      createReportingStore(),
    ];
    const run = watch(dispatch(step));
    await clock.tick(100);
    // A reducer's error is a bug. Where a handler absorbs it, it is printed.
    const bugs = name.includes('has failed already') && !isProduction ? ['the reducer'] : [];
    assert.deepEqual([run.state === 'pending', logged.map(([, error]) => error)], [false, bugs]);
    const shown = heard.map((line, index) =>
      expected[index]?.test?.(line) ? expected[index] : line,
    );
    assert.deepEqual(shown, expected);
  });
}

test('shared work that fails two runs is one failure', async () => {
  const { dispatch, heard } = createReportingStore();
  await Promise.all([1, 2].map(() => dispatch(checkout(o.shared('k', pay)))));
  assert.deepEqual(heard, ['checkout shared pay: no card']);
});

test('it changes no outcome, even if it throws, and a failed array stays unhandled', async () => {
  const logged = captureConsole();
  const onError = () => assert.fail('the tracker is down');
  const { dispatch } = createStore({ middleware: [o.createOrchestra({ onError }), thunk] });
  assert.equal(await rejectionOf(dispatch([fail('first')])), 'first');
  dispatch([fail('second')]);
  await flush();
  assert.deepEqual([await takeUnhandled(), logged.length], [['second'], 1]);
  assert.throws(() => o.createOrchestra({ onError: true }), /options.onError/);
});

test.run();
