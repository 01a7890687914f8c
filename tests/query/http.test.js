// Real HTTP on loopback, with a base query on axios.
import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import axios from 'axios';
import { until } from 'redux-orchestra';
import { retryJobs, selectIsOutboxOpen, synced } from 'redux-orchestra/durable';
import { idempotencyKeyOf } from 'redux-orchestra/query';
import { reply, serve } from '../harness/server.js';
import { suite } from '../harness/suite.js';
import { version } from '../harness/toolkit.js';
import { createDevice, createTab, task } from './app.js';
import { createRestServer } from './backend.js';

const test = suite(`an axios base query on Redux Toolkit ${version}`);

const axiosBaseQuery = (baseURL) => async (args) => {
  const { url, method, body } = typeof args === 'string' ? { url: args } : args;
  const headers = { 'Idempotency-Key': idempotencyKeyOf(args) };
  try {
    return {
      data: (await axios({ baseURL, url, method, data: body, headers, proxy: false })).data,
    };
  } catch ({ response, message }) {
    return { error: { status: response?.status, data: response?.data ?? message } };
  }
};

test("writes survive a cut connection, a sign-in page and a reload, on a storage of AsyncStorage's shape", async () => {
  const server = createRestServer();
  let network = 'up';
  const { url } = await serve(async (request, response) => {
    if (network === 'portal') return response.end('<!DOCTYPE html><title>Sign in</title>');
    const { method, url: path, headers } = request;
    const body = JSON.parse((await text(request)) || 'null');
    const answer = server.handle({
      method,
      path,
      body,
      key: headers['idempotency-key'],
      user: 'ann',
    });
    if (network === 'cut') request.socket.destroy();
    else reply(response, answer.status, answer.body);
  });
  const device = createDevice({ clock: null });
  const options = {
    wrap: () => axiosBaseQuery(url),
    offline: { delay: 1e6 },
    apiOptions: { keepUnusedDataFor: Infinity },
  };
  const app = createTab(device, options);
  await app.initiate('getTasks', 1);
  assert.deepEqual(await app.initiate('addTask', task('bad')), {
    error: { status: 422, data: 'Bad text' },
  });

  network = 'cut';
  const { data } = await app.initiate('addTask', task('c'));
  await app.initiate('editTask', { id: data.id, title: 'C' });
  app.stop();

  network = 'portal';
  const next = createTab(device, options);
  assert.deepEqual(
    (await next.initiate('getTasks', 1)).data.map(({ title }) => title),
    ['a', 'b', 'C'],
  );
  await next.dispatch([
    until(selectIsOutboxOpen),
    until(() => next.pending()[0].phase === 'retrying'),
  ]);
  network = 'up';
  await next.dispatch([
    retryJobs(),
    synced(),
    until(() => next.data('getTasks', 1)[2].version === 2),
  ]);
  await Promise.all(next.dispatch(next.api.util.getRunningQueriesThunk()));
  assert.deepEqual(
    [server.titles(), next.titles(), next.errors],
    [['a', 'b', 'C'], ['a', 'b', 'C'], []],
  );
});

test.run();
