// A server whose idempotency is not ours. It refuses a key that comes with another body.
import assert from 'node:assert/strict';
import { json } from 'node:stream/consumers';
import { Idempotency, IdempotencyErrorCodes } from '@node-idempotency/core';
import { MemoryStorageAdapter } from '@node-idempotency/storage-adapter-memory';
import { createDurableFlow, retryJob, synced } from 'redux-orchestra/durable';
import { reply, serve } from '../harness/server.js';
import { deferred } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { createTabs } from './app.js';

const test = suite('a server with @node-idempotency/core');

/** `write(body, request)` gives a status. `statuses` has those of all answers. */
async function setUp(write, options) {
  const idempotency = new Idempotency(new MemoryStorageAdapter(), { enforceIdempotency: true });
  const statuses = [];
  const { url } = await serve(async (request, response) => {
    const { method, headers, url: path } = request;
    const params = { method, headers, path, body: await json(request) };
    let answer;
    try {
      answer = await idempotency.onRequest(params);
      if (!answer) {
        answer = { body: params.body, additional: { status: await write(params.body, request) } };
        await idempotency.onResponse(params, answer);
      }
    } catch ({ code }) {
      const status = code === IdempotencyErrorCodes.REQUEST_IN_PROGRESS ? 409 : 422;
      answer = { body: { code }, additional: { status } };
    }
    statuses.push(answer.additional.status);
    options?.onAnswer?.(answer.additional.status);
    reply(response, answer.additional.status, answer.body);
  });
  const save = createDurableFlow(
    'save',
    async (arg, { idempotencyKey, signal }) => {
      const headers = { 'Idempotency-Key': idempotencyKey };
      const response = await fetch(url, {
        method: 'POST',
        headers,
        body: JSON.stringify(arg),
        signal,
      });
      if (!response.ok) throw { status: response.status, body: await response.json() };
      return response.json();
    },
    { merge: options?.merge },
  );
  return { save, statuses, app: createTabs([save], { delay: 0 }).openTab() };
}

test('a write whose answer is lost gets 409 while it runs, and is made once', async () => {
  const running = deferred();
  const written = [];
  const write = async (body, request) => {
    request.socket.destroy();
    await running.promise;
    return written.push(body) && 201;
  };
  const { app, save, statuses } = await setUp(write, { onAnswer: running.resolve });
  assert.deepEqual(await app.dispatch(save({ text: 'Hi' })).unwrap(), { text: 'Hi' });
  assert.deepEqual([written.length, statuses[0], statuses.at(-1)], [1, 409, 201]);
});

test("a new argument is not given the old key's answer", async () => {
  const { app, save, statuses } = await setUp(({ version }) => (version === 2 ? 200 : 412));
  const { meta } = await app.dispatch(save({ version: 1 }));
  await app.dispatch([retryJob(meta.jobId), synced()]);
  await app.dispatch([retryJob(meta.jobId, { arg: { version: 2 } }), synced()]);
  assert.deepEqual([statuses, app.types().at(-1)], [[412, 412, 200], 'save/success']);
});

test('the parts of a refused group come under keys that the server does not know', async () => {
  const merge = (older, newer) => ({ rows: [...older.rows, ...newer.rows] });
  const { app, save, statuses } = await setUp(({ rows }) => (rows.includes('bad') ? 400 : 200), {
    merge,
  });
  const ends = await Promise.all(
    ['a', 'bad', 'b', 'c'].map((row) => app.dispatch(save({ rows: [row] }))),
  );
  assert.deepEqual(statuses, [400, 400, 200, 400, 200]);
  assert.deepEqual(
    ends.map(({ type }) => type === 'save/suspend'),
    [false, true, false, false],
  );
});

test.run();
