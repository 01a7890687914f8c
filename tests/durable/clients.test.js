// What the outbox makes of the errors of real clients, against a server on loopback.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createAsyncThunk } from '@reduxjs/toolkit';
import { initTRPC, TRPCError } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { JSDOM } from 'jsdom';
import { createDurableFlow, discardJobs, isTemporary } from 'redux-orchestra/durable';
import { reply, serve } from '../harness/server.js';
import { rejectionOf } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { createApp } from './app.js';
import { clients } from './clients.js';
import { upgradeOptions } from './upgrade.js';

const test = suite('the errors of real clients');

const { decide: decideAsBefore } = upgradeOptions(isTemporary);

const PAGE = '<!DOCTYPE html><html><body>Sign in to use our network</body></html>';

const page = (status) => (_, response) =>
  response.writeHead(status, { 'content-type': 'text/html' }).end(PAGE);
const json =
  (status, body = { message: 'No' }) =>
  (_, response) =>
    reply(response, status, body);

function trpcError(code) {
  const t = initTRPC.create();
  const save = t.procedure.mutation(() => Promise.reject(new TRPCError({ code, message: 'No' })));
  return createHTTPHandler({ router: t.router({ save }) });
}

const situations = {
  refused: undefined,
  reset: (request) => request.socket.destroy(),
  cut(request, response) {
    response.writeHead(200, { 'content-type': 'application/json', 'content-length': 100 });
    request.resume().on('end', () => response.write('{"data":', () => request.socket.end()));
  },
  page: page(200),
  page413: page(413),
  page503: page(503),
  created: (_, response) =>
    response.writeHead(201, { 'content-type': 'text/plain' }).end('Created'),
  graphqlErrors: json(200, { errors: [{ message: 'Title is taken' }] }),
  trpc400: trpcError('BAD_REQUEST'),
  trpc401: trpcError('UNAUTHORIZED'),
  trpc503: trpcError('SERVICE_UNAVAILABLE'),
  ...Object.fromEntries(
    [400, 401, 429, 500, 502, 503, 504].map((status) => [status, json(status)]),
  ),
};

async function urlFor(situation) {
  if (situations[situation]) return (await serve(situations[situation])).url;
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return `http://127.0.0.1:${port}`;
}

/** Sends one job, and says what became of it: retried, failed, held after five tries, or sent. */
async function fateOf(run, decide) {
  const flow = createDurableFlow('save', run);
  const app = createApp();
  app.open([flow], { delay: 0, decide });
  const stop = app.subscribe(() => {
    if (!(app.jobs()[0]?.attempt > 5)) return;
    stop();
    app.dispatch(discardJobs());
  });
  const { type } = await app.dispatch(flow());
  if (type === 'save/suspend') return `${app.jobs()[0].reason} after ${app.jobs()[0].attempt}`;
  if (type === 'save/success') return 'sent';
  return type === 'save/abort' ? 'retried' : 'failed';
}

const [T, P, H] = ['retried', 'failed', 'held after 5'];
const LOST = 'refused reset';

// Clients, situations, the fate under the changelog's `decide` for the verdicts of 0.4, and that in a
// createAsyncThunk if its plain copy says too little. With no options, what fails here is held.
const rows = [
  ['fetch; ky; Apollo 4; graphql-request; Apollo 3; urql; tRPC', `${LOST} cut page`, T],
  ['fetch; ky', 'created', H],
  ['fetch; superagent; urql; Supabase, throw result; Supabase functions', '503 429', T, P],
  ['ky; ofetch; axios; Apollo 3; Apollo 4; graphql-request', '503 429', T],
  ['ofetch; Supabase functions', LOST, T],
  ['axios; superagent; Supabase, throw error', `${LOST} cut`, T],
  ['axios; ofetch; Supabase functions', 'page', P],
  ['superagent', 'page', 'sent'],
  ['tRPC; tRPC, batched', 'trpc401 trpc503 429', T, P],
  ['tRPC; tRPC, batched', 'trpc400', P],
  ['tRPC', 'page503 page413', T],
  ['urql; graphql-request; Apollo 3; Apollo 4', 'graphqlErrors', P],
  ['Supabase, throw error; Supabase, throwOnError', 'page page503', T],
  ['Supabase, throw error; Supabase, throwOnError', '503 429', P],
  ['Supabase, throw result; RTK Query', `${LOST} cut page`, T, P],
  ['RTK Query', '503 429 page503', T, P],
  ['RTK Query', 'created', H, P],
  ['Firebase', 'reset page 500 401 429 502 503 504', T],
  [Object.keys(clients).join('; '), '400', P],
];

for (const [names, situationNames, fate, fateOfCopy = fate] of rows) {
  for (const name of names.split('; ')) {
    for (const situation of situationNames.split(' ')) {
      test(`${name}, ${situation}: ${fate}, and in a createAsyncThunk ${fateOfCopy}`, async () => {
        const write = clients[name](await urlFor(situation));
        const thunk = createAsyncThunk('write', write);
        for (const [run, expected] of [
          [write, fate],
          [() => thunk(), fateOfCopy],
        ]) {
          assert.equal(await fateOf(run, decideAsBefore), expected);
          assert.match(await fateOf(run), new RegExp(expected === P ? '^held' : `^${expected}$`));
        }
      });
    }
  }
}

for (const name of ['fetch', 'ky', 'ofetch', 'axios', 'superagent', 'Apollo 4', 'urql']) {
  test(`${name} lets the outbox see a Retry-After`, async () => {
    const { url } = await serve((_, response) => reply(response, 409, {}, { 'Retry-After': '2' }));
    assert.equal(isTemporary(await rejectionOf(clients[name](url)())), true);
  });
}

test('what cannot be provoked in Node is known by its message', () => {
  const wrapped = (depth) => (depth ? { cause: wrapped(depth - 1) } : { status: 503 });
  const { ProgressEvent } = new JSDOM().window;
  const circle = {};
  circle.cause = circle;
  for (const [error, expected] of [
    [new Error('fetch failed: The Internet connection appears to be offline.'), true],
    [new Error('fetch failed: Failed to connect to /10.0.2.2:443'), true],
    [new Error('fetch failed: 404'), false],
    [{ status: 400, message: 'fetch failed: Bad Request' }, false],
    [new TypeError('Load failed (example.com)'), true],
    [new TypeError('Error in input stream'), true],
    [new SyntaxError('JSON Parse error: Unexpected character: <'), true],
    [new TypeError('Failed to fetch dynamically imported module: /chunk.js'), true],
    [new TypeError('error loading dynamically imported module: /chunk.js'), true],
    [new TypeError('Importing a module script failed.'), true],
    [{ status: undefined, data: 'Network Error' }, true],
    [{ status: 400, data: 'Network Error' }, false],
    [new ProgressEvent('error'), true],
    [new ProgressEvent('load'), false],
    [{ name: 'NetworkError', message: 'Request failed due to a network error: POST /' }, true],
    [{ code: 'auth/network-request-failed' }, true],
    [{ name: 'FirebaseError', code: 'unavailable' }, true],
    [{ name: 'StorageUnknownError', originalError: new TypeError('Failed to fetch') }, true],
    [{ name: 'ConnectError', message: '[unavailable] HTTP 503', code: 14 }, true],
    [{ name: 'ConnectError', message: '[invalid_argument] No', code: 3 }, false],
    [new Error('Http response at 400 or 500 level, http status code: 0'), true],
    [new Error('Http failure response for /rows: 0 Unknown Error'), true],
    [new Error('Http failure response for /rows: 404 Not Found'), false],
    [{ status: 40001 }, false],
    [{ status: 404, code: 'ECONNRESET' }, true],
    [{ status: 404, cause: new TypeError('fetch failed') }, false],
    [{ status: 422, cause: { status: 503 } }, false],
    [{ status: 400, headers: { 'Retry-After': '1' } }, true],
    [{ status: 200, headers: { 'Retry-After': '1' } }, false],
    [wrapped(5), true],
    [wrapped(6), false],
    [circle, false],
    [null, false],
  ]) {
    assert.equal(isTemporary(error), expected, `${error?.message ?? Object.keys(error ?? {})}`);
  }
});

test.run();
