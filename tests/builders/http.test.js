import assert from 'node:assert/strict';
import { createOrchestra, retry, task, timeout, transaction, undoable } from 'redux-orchestra';
import { reply, serve } from '../harness/server.js';
import { createStore, deferred, rejectionOf, useClock } from '../harness/store.js';
import { suite } from '../harness/suite.js';

const test = suite('against an HTTP server');

const request = (url, method = 'GET') =>
  task(async ({ signal }) => {
    const response = await fetch(url, { method, signal });
    const body = await response.json();
    if (!response.ok)
      throw { status: response.status, retryAfter: response.headers.get('retry-after') };
    return body;
  });

test('the server sees an aborted request close', async () => {
  const { url, nextRequest } = await serve(() => {});
  const run = createStore().dispatch([request(url)]);
  const { closed } = await nextRequest();
  run.abort();
  assert.equal(await closed, true);
  assert.equal((await rejectionOf(run)).name, 'AbortError');
});

test('a stalled request times out, is closed, and is retried', async () => {
  const clock = useClock();
  const { url, nextRequest } = await serve(
    (_, response, count) => count > 1 && reply(response, 200, 'ok'),
  );
  const run = createStore().dispatch(retry(timeout(100, request(url)), { delay: 0 }));
  const { closed } = await nextRequest();
  await clock.tick(100);
  assert.deepEqual([await closed, await run], [true, 'ok']);
});

test('dropped connections are retried', async () => {
  const { url, seen } = await serve((incoming, response, count) =>
    count < 3 ? incoming.socket.destroy() : reply(response, 200, 'ok'),
  );
  assert.equal(await createStore().dispatch(retry(request(url), { delay: 0 })), 'ok');
  assert.equal(seen.length, 3);
});

test('a 429 is retried after its Retry-After', async () => {
  const clock = useClock();
  const { url, seen } = await serve((_, response, count) =>
    count === 1 ? reply(response, 429, {}, { 'retry-after': '2' }) : reply(response, 200, 'ok'),
  );
  const backoff = deferred();
  let attempts = 0;
  const onStart = ({ kind }) =>
    kind === 'backoff' ? backoff.resolve() : kind === 'task' && attempts++;
  const store = createStore({ middleware: [createOrchestra({ observer: { onStart } })] });
  const run = store.dispatch(retry(request(url), { delay: (_, error) => error.retryAfter * 1000 }));
  await backoff.promise;
  await clock.tick(1999);
  assert.equal(attempts, 1);
  await clock.tick(1);
  assert.deepEqual([await run, seen.length], ['ok', 2]);
});

test('a transaction lets a write in flight finish, then deletes what it made', async () => {
  const { url, seen, nextRequest } = await serve((incoming, response) => {
    if (incoming.url !== '/slow') reply(response, 200, `${incoming.url}/1`);
  });
  const create = (path) =>
    undoable(request(url + path, 'POST'), (made) => request(url + made, 'DELETE'));
  const run = createStore().dispatch(
    transaction([create('/seat'), create('/slow'), create('/never')]),
  );
  await nextRequest();
  const { response, closed } = await nextRequest();
  run.abort();
  reply(response, 200, '/slow/1');
  assert.deepEqual([(await rejectionOf(run)).name, await closed], ['AbortError', false]);
  assert.deepEqual(seen, ['POST /seat', 'POST /slow', 'DELETE /slow/1', 'DELETE /seat/1']);
});

test.run();
