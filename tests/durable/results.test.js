// Failures that a stage returns, and those of RTK Query's mutations.
import assert from 'node:assert/strict';
import { createAsyncThunk } from '@reduxjs/toolkit';
import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query';
import { when } from 'redux-orchestra';
import { createDurableFlow, outbox, outboxReducer, selectJobs } from 'redux-orchestra/durable';
import { reply, serve } from '../harness/server.js';
import { captureConsole, createToolkitStore } from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';
import { close, createApp, createServer, createStorage, refusal } from './app.js';

const test = suite('what a stage returns');

/** Runs one job to its end or its hold. `asked` has what `decide` was given. */
async function send(stage, { api } = {}) {
  captureConsole();
  const asked = [];
  const decide = (error, { status, answers }) => void asked.push({ error, status, answers });
  const store = createToolkitStore({
    reducers: { outbox: outboxReducer, ...(api && { api: api.reducer }) },
    after: api ? [api.middleware] : [],
  });
  const flow = createDurableFlow('f', () => stage(store.dispatch));
  const storage = createStorage();
  const box = store.dispatch(outbox({ flows: [flow], owner: '', storage, delay: 0, decide }));
  afterTest(() => close(box));
  const end = await store.dispatch(flow());
  return { end, asked, job: selectJobs(store.getState())[0] };
}

const skipped = createAsyncThunk('skipped', async () => 1, { condition: () => false });

for (const [what, stage, tries] of [
  ['{ error }', async () => ({ data: null, error: { message: 'No' } }), 5],
  ['{ error } with a 422', async () => ({ error: 'No', status: 422 }), 1],
  ["a thunk's { error }", () => () => ({ error: 'No' }), 5],
  ['a Response with a 404', async () => new Response('', { status: 404 }), 1],
  ['an HTML page', async () => '\n<!DOCTYPE html><p>Sign in', 5],
  ['an HTML page with no doctype', async () => '<html lang="en">', 5],
  ['a createAsyncThunk whose condition says no', () => skipped(), 5],
  ["such a thunk's promise", (dispatch) => dispatch(skipped()), 5],
  ['such a thunk behind an async one', () => async (dispatch) => dispatch(skipped()), 5],
]) {
  test(`${what} is a failure, which is held at try ${tries}`, async () => {
    const { job } = await send(stage);
    assert.deepEqual([job?.reason, job?.attempt], ['held', tries]);
  });
}

for (const [what, result] of Object.entries({
  nothing: undefined,
  'an error that is null': { data: 1, error: null },
  'a wrapped error': { report: { error: 'None' } },
  'a wrapped page': { html: '<html>' },
  'a piece of HTML': '<p>Hello</p>',
  'data that says it is not ok': { ok: false, status: 404, headers: {} },
})) {
  test(`${what} is a result`, async () => {
    const { end } = await send(async () => result);
    assert.deepEqual([end.type, end.payload], ['f/success', result]);
  });
}

test('a when that skips is a success', async () => {
  assert.equal((await send(() => when(() => false, { type: 'never' }))).end.type, 'f/success');
});

test('decide gets the whole result, and a returned 503 is retried', async () => {
  const results = [{ error: 'Busy', status: 503 }, new Response('', { status: 503 }), 'saved'];
  let count = 0;
  const { end, asked } = await send(async () => results[count++]);
  assert.deepEqual(
    [end.payload, ...asked.map(({ error }, index) => error === results[index])],
    ['saved', true, true],
  );
});

test('a failure that an undo returns counts too', async () => {
  const { order, answer, refuse } = createServer();
  const app = createApp();
  app.open([order]);
  app.dispatch(order());
  await answer();
  await refuse(refusal(402));
  await answer({ error: 'No', status: 403 });
  assert.equal(app.jobs()[0].reason, 'undoFailed');
});

function apiFor(baseUrl, transformErrorResponse) {
  const query = () => ({ url: '', method: 'POST' });
  return createApi({
    baseQuery: fetchBaseQuery({ baseUrl }),
    endpoints: (build) => ({ save: build.mutation({ query, transformErrorResponse }) }),
  });
}

const transforms = {
  'the status': ({ status }) => status,
  'the body': ({ data }) => data,
  'a 400': () => ({ status: 400 }),
};
const ways = {
  'as a step': (save) => () => save(),
  unwrapped: (save) => (dispatch) => dispatch(save()).unwrap(),
  awaited: (save) => async (dispatch) => dispatch(save()),
  'behind an async thunk': (save) => () => async (dispatch) => dispatch(save()),
};

for (const [what, transform] of Object.entries(transforms)) {
  for (const [how, toStage] of Object.entries(ways)) {
    test(`a mutation, ${how}, whose error is turned into ${what} is judged by what the server did`, async () => {
      const { url } = await serve((request, response, count) =>
        count <= 6 ? request.socket.destroy() : reply(response, count === 7 ? 503 : 422, 'Why'),
      );
      const api = apiFor(url, transform);
      const { asked, job } = await send(toStage(api.endpoints.save.initiate), { api });
      assert.deepEqual(
        asked.map(({ status, answers }) => [status, answers]),
        [...Array(6).fill([undefined, 0]), [503, 1], [422, 2]],
      );
      const error = transform({ status: 422, data: 'Why' });
      assert.deepEqual([asked.at(-1).error, job.reason, job.error], [error, 'held', error]);
    });
  }
}

test("a mutation's Retry-After counts, though its error has no headers", async () => {
  const { url } = await serve((_, response, count) =>
    reply(response, count === 1 ? 403 : 422, {}, count === 1 && { 'Retry-After': '1' }),
  );
  const api = apiFor(url);
  const { asked } = await send(() => api.endpoints.save.initiate(), { api });
  assert.deepEqual(
    asked.map(({ status }) => status),
    [403, 422],
  );
});

test.run();
