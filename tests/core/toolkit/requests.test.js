import assert from 'node:assert/strict';
import { cancelAll, orchestra, retry, sequence } from 'redux-orchestra';
import {
  act,
  createToolkitStore,
  deferred,
  leftovers,
  rejectionOf,
  stalled,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';
import { createApi, createAsyncThunk, skipToken, version } from '../../harness/toolkit.js';

const test = suite(`requests that end out of turn, on Redux Toolkit ${version}`);

function setUp(queryFn, isOrchestraLast) {
  const api = createApi({
    baseQuery: queryFn,
    endpoints: (build) => ({ item: build.query({ query: (id) => id }) }),
  });
  const sent = [];
  const spy = () => (next) => (action) => (sent.push(action.type), next(action));
  const order = isOrchestraLast
    ? { before: [spy], after: [api.middleware, orchestra] }
    : { after: [api.middleware] };
  const store = createToolkitStore({ reducers: { api: api.reducer }, ...order });
  return { ...store, api, sent, query: api.endpoints.item.initiate };
}

test('a createAsyncThunk that is aborted in its condition dispatches nothing after that', async () => {
  const [store, condition] = [createToolkitStore(), deferred()];
  const load = createAsyncThunk('load', () => 1, {
    condition: () => condition.promise,
    dispatchConditionRejection: true,
  });
  const run = store.dispatch([load()]);
  await store.dispatch([cancelAll(), act('signedOut')]);
  condition.resolve(true);
  await flush();
  assert.deepEqual([store.types(), leftovers(run)], [['signedOut'], 0]);
});

test('resetApiState fails a query that is under way, without a retry, and skipToken is no failure', async () => {
  const answer = deferred();
  const { dispatch, api, query, types } = setUp(answer.step);
  const error = rejectionOf(dispatch([retry(query(1), { delay: 0 }), act('next')]));
  await flush();
  dispatch(api.util.resetApiState());
  answer.resolve({ data: 1 });
  assert.deepEqual(
    [(await error).name, answer.starts, types().includes('next')],
    ['AbortError', 1, false],
  );
  assert.equal(await dispatch([query(skipToken)]), undefined);
});

test('behind api.middleware, a cached and a joined query are released, and a borrowed one is not', async () => {
  const { dispatch, api, query, sent } = setUp((id) => (id > 2 ? stalled() : { data: id }), true);

  const released = () => sent.filter((type) => /unsubscribeQueryResult/.test(type)).length;
  await dispatch(sequence([query(1), query(1)]));
  await dispatch(sequence([[query(2), query(2)]]));
  assert.equal(released(), 4);

  dispatch(query(3));
  await flush();
  dispatch(sequence([api.util.getRunningQueryThunk('item', 3)])).abort();
  assert.equal(released(), 4);
  dispatch(sequence([query(3)])).abort();
  assert.equal(released(), 5);
  dispatch(api.util.resetApiState());
});

test.run();
