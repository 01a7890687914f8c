import assert from 'node:assert/strict';
import { orchestra, retry } from 'redux-orchestra';
import { callApiMiddleware } from 'redux-orchestra/requests';
import superagent from 'superagent';
import { reply, serve } from '../../harness/server.js';
import { message } from '../../harness/mode.js';
import { captureConsole, createStore, rejectionOf, throwing, TYPES } from '../../harness/store.js';
import { suite } from '../../harness/suite.js';

const test = suite('callApiMiddleware');

const setUp = () => createStore({ middleware: [orchestra, callApiMiddleware] });

const clients = {
  superagent: (url) => () => superagent.get(url),
  fetch:
    (url) =>
    async ({ signal }) => {
      const response = await fetch(url, { signal });
      if (!response.ok) throw { status: response.status };
      return response.json();
    },
};

for (const [name, get] of Object.entries(clients)) {
  test(`${name}: the start action, then data or err, with the other fields`, async () => {
    const { url } = await serve((_, response, count) =>
      reply(response, count === 1 ? 503 : 200, { id: 1 }),
    );
    const store = setUp();
    assert.deepEqual(
      await store.dispatch(retry({ types: TYPES, callAPI: get(url), item: 7 }, { delay: 0 })),
      { id: 1 },
    );
    const [start, { err, ...failure }, , success] = store.actions;
    assert.deepEqual(
      [start, failure, err.status],
      [{ type: 'START', item: 7 }, { type: 'ERROR', item: 7 }, 503],
    );
    assert.deepEqual(success, { type: 'SUCCESS', item: 7, data: { id: 1 } });
  });

  test(`${name}: abort closes the request, and ends it once`, async () => {
    const { url, nextRequest } = await serve(() => {});
    const store = setUp();
    const run = store.dispatch({ types: TYPES, callAPI: get(url) });
    const { closed } = await nextRequest();
    run.abort();
    const { err, meta } = await run;
    assert.deepEqual(
      [await closed, err.name, meta, store.types()],
      [true, 'AbortError', { aborted: true }, ['START', 'ERROR']],
    );
  });
}

test('a response gives data before body, and success: false is a failure', async () => {
  const answer = (response) =>
    setUp().dispatch({ types: TYPES, callAPI: () => ({ end: (done) => done(null, response) }) });
  assert.equal((await answer({ success: true, data: 0, body: 1 })).data, 0);
  const failed = { success: false };
  assert.equal((await rejectionOf(answer(failed).unwrap())).response, failed);
});

test('if shouldCallAPI says no, nothing is dispatched', async () => {
  const store = setUp();
  const action = {
    types: TYPES,
    shouldCallAPI: (state) => !state.count,
    callAPI: async ({ getState }) => getState().count,
  };
  assert.deepEqual(
    [await store.dispatch(action), await store.dispatch(action)],
    [{ type: 'SUCCESS', data: 1 }, undefined],
  );
  assert.deepEqual(store.types(), ['START', 'SUCCESS']);
});

test('a callAPI that throws, or returns no request, ends in the error action', async () => {
  captureConsole();
  const store = setUp();
  assert.equal((await store.dispatch({ types: TYPES, callAPI: throwing('no') })).err, 'no');
  assert.match(
    (await store.dispatch({ types: TYPES, callAPI() {} })).err.message,
    message(/result of callAPI must be a promise/),
  );
});

test('bad types or callAPI throw before anything is dispatched', () => {
  const store = setUp();
  assert.throws(
    () => store.dispatch({ types: ['A', 'B'], callAPI() {} }),
    message(/request\.types must be/),
  );
  assert.throws(
    () => store.dispatch({ types: TYPES, callAPI: undefined }),
    message(/request\.callAPI must be a function/),
  );
  assert.throws(
    () => store.dispatch({ types: TYPES, callAPI() {}, shouldCallAPI: true }),
    /request\.shouldCallAPI/,
  );
  assert.deepEqual(store.actions, []);
});

test.run();
