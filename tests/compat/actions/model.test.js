import assert from 'node:assert/strict';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { orchestra, task } from 'redux-orchestra';
import { createModel } from 'redux-orchestra/actions';
import { Subject } from 'rxjs';
import { message } from '../../harness/mode.js';
import { deferred, fail, group, rejectionOf } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('createModel');

function setUp(services) {
  const { actions, reducer } = createModel({
    name: 'sum',
    state: 1,
    methods: { add: ({ state, payload }) => state + payload },
    services,
  });
  const types = (all = [], { type }) => (type.startsWith('@@') ? all : [...all, type]);
  return {
    actions,
    ...legacy_createStore(combineReducers({ sum: reducer, types }), applyMiddleware(orchestra)),
  };
}

test('a method is a reducer case with a creator, and services are optional', () => {
  const { actions, dispatch, getState } = setUp();
  assert.deepEqual(dispatch(actions.add(2)), { type: 'sum/add', payload: 2 });
  dispatch({ type: 'sum/constructor' });
  assert.equal(getState().sum, 3);
});

test("a service runs after its own action, with the model's slice, and is a step", async () => {
  const { actions, dispatch, getState } = setUp({
    async scale({ state, payload, dispatch }) {
      await dispatch(actions.add(state * payload));
      return 'done';
    },
    broken: fail('no'),
  });
  assert.equal(await dispatch([actions.add(1), actions.scale(10)]), 'done');
  assert.deepEqual(getState(), { sum: 22, types: ['sum/add', 'sum/scale', 'sum/add'] });
  assert.equal(await rejectionOf(dispatch(actions.broken())), 'no');
});

test('a service may return a subscription, and dispatch from it later', async () => {
  const subject = new Subject();
  const { actions, dispatch, getState } = setUp({
    listen: ({ dispatch }) => subject.subscribe((value) => dispatch(actions.add(value))),
  });
  const subscription = await dispatch(actions.listen());
  subject.next(2);
  subscription.unsubscribe();
  subject.next(4);
  assert.equal(getState().sum, 3);
});

test('abort fires the signal, stops later dispatches, and ends a subscription that comes late', async () => {
  const [subject, gate] = [new Subject(), deferred()];
  let aborted;
  const { actions, dispatch, getState } = setUp({
    async listen({ dispatch, signal }) {
      await gate.promise;
      aborted = signal.aborted;
      dispatch(actions.add(1));
      return subject.subscribe();
    },
  });
  dispatch(actions.listen()).abort();
  gate.resolve();
  await flush();
  assert.deepEqual([aborted, getState().sum, subject.observed], [true, 1, false]);
});

test('bad input gets an error that names the place', async () => {
  assert.throws(
    () => setUp({ add() {} }),
    message(/name of a service must be one that no method has, but is "add"/),
  );
  assert.throws(() => setUp({ load: 1 }), message(/model\.services\.load must be a function/));
  assert.throws(() => createModel({ state: 0, methods: {} }), /model\.name/);
  const { actions } = createModel({
    name: 'other',
    state: 0,
    methods: {},
    services: { load() {} },
  });
  assert.match(
    (await rejectionOf(setUp().dispatch(actions.load()))).message,
    message(/state\.other.*Mount its reducer/),
  );
});

test('a service that returns the failure action which it dispatched has handled its error', async () => {
  const failed = { type: 'failed', payload: 'no', error: true };
  const { actions, dispatch } = setUp({
    handled: async ({ dispatch }) => dispatch(failed),
    unhandled: async ({ dispatch }) => dispatch(group([task(fail('no'))])),
  });
  assert.deepEqual(await dispatch([[actions.handled()]]), [failed]);
  assert.equal(await rejectionOf(dispatch(actions.unhandled())), 'no');
});

test.run();
