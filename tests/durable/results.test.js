// Failures that a stage returns, and those of RTK Query's mutations.
import assert from 'node:assert/strict';
import { createAsyncThunk } from '@reduxjs/toolkit';
import { until, when } from 'redux-orchestra';
import { createDurableFlow, outbox, outboxReducer, selectJobs } from 'redux-orchestra/durable';
import { captureConsole, createToolkitStore } from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';
import { close, createApp, createServer, createStorage, refusal } from './app.js';

const test = suite('what a stage returns');

/** Runs one job to its end or its hold. `asked` has what `decide` was given, and `tries` their count. */
async function send(stage, { api, delay = 0, stopAt = () => false } = {}) {
  captureConsole();
  const asked = [];
  const decide = (error, { status, answers }) => void asked.push({ error, status, answers });
  const store = createToolkitStore({
    reducers: { outbox: outboxReducer, ...(api && { api: api.reducer }) },
    after: api ? [api.middleware] : [],
  });
  const flow = createDurableFlow('f', () => stage(store.dispatch));
  const storage = createStorage();
  const box = store.dispatch(outbox({ flows: [flow], owner: '', storage, delay, decide }));
  afterTest(() => close(box));
  const end = await Promise.race([
    store.dispatch(flow()),
    store.dispatch(until(() => stopAt(asked))),
  ]);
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

test.run();
