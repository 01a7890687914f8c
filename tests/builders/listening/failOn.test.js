import assert from 'node:assert/strict';
import { abortOn, failOn, settled, waitFor, watch as watchFor } from 'redux-orchestra';
import { combineActions } from 'redux-orchestra/actions';
import {
  act,
  captureConsole,
  createStore,
  leftovers,
  rejectionOf,
  stalled,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('failOn, and the patterns for many types');

const reporting = (action) => async (dispatch) => void (await null, dispatch(action));

test('a thunk that dispatches its failure stops the flow, with the error of that action', async () => {
  const bare = { type: 'no', error: true };
  const plain = { type: 'no', payload: 'data' };
  for (const [action, error] of [
    [{ type: 'no', error: true, payload: 'payload' }, 'payload'],
    [{ type: 'no', error: 'error', payload: 'payload' }, 'error'],
    [bare, bare],
    [plain, plain],
  ]) {
    const store = createStore();
    const run = store.dispatch([failOn('no', reporting(action)), act('next')]);
    assert.deepEqual([await rejectionOf(run), store.types(), leftovers(run)], [error, ['no'], 0]);
  }
  assert.equal(await createStore().dispatch(failOn('no', async () => 1)), 1);
});

test('an abortOn on the same action wins, and nothing goes on in between', async () => {
  const { dispatch, types } = createStore();
  const errors = [
    failOn('no', abortOn('no', stalled)),
    abortOn('no', failOn('no', stalled)),
    failOn('no', [settled([abortOn('no', stalled)]), act('next')]),
  ].map((step) => rejectionOf(dispatch(step)));
  dispatch(act('no'));
  const names = (await Promise.all(errors)).map(({ name, type }) => name ?? type);
  assert.deepEqual([names, types()], [['AbortError', 'AbortError', 'no'], ['no']]);
});

test('a watcher does not print it, and a signal is refused', async () => {
  const [logged, { dispatch }] = [captureConsole(), createStore()];
  dispatch(watchFor('go', () => failOn('no', reporting({ type: 'no', error: 'bad' }))));
  dispatch(act('go'));
  await flush();
  assert.deepEqual(logged, []);
  assert.throws(() => failOn(new AbortController().signal, stalled), /failOn: pattern/);
});

test("'*' matches every action, and the result of combineActions any of its types", async () => {
  const { dispatch } = createStore();
  const runs = ['*', ['x', '*'], combineActions('b', 'c'), 'a||d'].map((pattern) =>
    dispatch(waitFor(pattern)),
  );
  for (const type of ['a||d', 'c']) dispatch(act(type));
  assert.deepEqual(
    (await Promise.all(runs)).map(({ type }) => type),
    ['a||d', 'a||d', 'c', 'a||d'],
  );
});

test.run();
