import assert from 'node:assert/strict';
import {
  combineMiddleware,
  latest,
  orchestra,
  sequence,
  sequenceMiddleware,
  waitFor,
} from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import { act, createStore, deferred, give, group, watch } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';

const test = suite('the middleware chain');

const spy = (seen) => () => (next) => (action) => {
  if (action?.type) seen.push(action);
  return next(action);
};

const chains = {
  'orchestra, thunk': [orchestra, thunk],
  'thunk, orchestra': [thunk, orchestra],
  'sequence, combine, thunk': [sequenceMiddleware, combineMiddleware, thunk],
  'combine, thunk, sequence': [combineMiddleware, thunk, sequenceMiddleware],
  'thunk, sequence, combine': [thunk, sequenceMiddleware, combineMiddleware],
};

for (const [name, chain] of Object.entries(chains)) {
  test(`guarantee 3 (${name}): every action passes the whole chain once, as the same object`, async () => {
    const [first, last] = [[], []];
    const store = createStore({ middleware: [spy(first), ...chain, spy(last)] });
    const [a, b] = [act('a'), act('b')];
    let heard = 0;
    const waiting = store.dispatch(waitFor((action) => ++heard && action === b));
    await store.dispatch([
      a,
      group([() => give(1), () => [(dispatch) => dispatch(sequence([b]))]]),
    ]);
    await store.dispatch(group([[give()]]));
    assert.deepEqual(store.types(), ['a', 'START', 'b', 'SUCCESS', 'START', 'SUCCESS']);
    for (const seen of [first, last]) {
      assert.deepEqual(
        seen.map((action) => store.actions.indexOf(action)),
        [0, 1, 2, 3, 4, 5],
      );
    }
    assert.equal(store.actions[0], a);
    assert.equal(await waiting, b);
    assert.equal(heard, 3);
  });
}

test('guarantee 3: other values, and what dispatch returns for them, are untouched', () => {
  const store = createStore({ middleware: [orchestra, () => () => (action) => ({ got: action })] });
  for (const value of [
    act('a'),
    null,
    undefined,
    'text',
    () => {},
    Promise.resolve(),
    { types: 1 },
  ]) {
    assert.equal(store.dispatch(value).got, value);
  }
});

test('an action passes whatever its meta and types are', () => {
  const actions = [null, 0, '', false, 'text'].map((value) => ({
    type: 'odd',
    meta: value,
    types: value,
  }));
  const store = createStore();
  for (const action of actions) assert.equal(store.dispatch(action), action);
  store.dispatch(actions);
  assert.deepEqual(store.actions, [...actions, ...actions]);
});

test('each of the two middlewares takes only its own', () => {
  assert.throws(
    () => createStore({ middleware: [sequenceMiddleware] }).dispatch(group([])),
    /type/,
  );
  assert.throws(
    () => createStore({ middleware: [combineMiddleware] }).dispatch([]),
    /plain objects/,
  );
});

test('guarantee 10: two stores with one middleware value share no keys and no listeners', async () => {
  const [one, two] = [createStore(), createStore()];
  const step = latest('k', deferred().step);
  const seen = [
    watch(one.dispatch(step)),
    watch(two.dispatch(step)),
    watch(one.dispatch(waitFor('a'))),
  ];
  two.dispatch(act('a'));
  await flush();
  assert.deepEqual(
    seen.map(({ state }) => state),
    ['pending', 'pending', 'pending'],
  );
});

test.run();
