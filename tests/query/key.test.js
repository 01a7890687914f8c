import assert from 'node:assert/strict';
import { cancelAll } from 'redux-orchestra';
import { idempotencyKeyOf } from 'redux-orchestra/query';
import { suite } from '../harness/suite.js';
import { version } from '../harness/toolkit.js';
import { openList, task } from './app.js';

const test = suite(`the idempotency key on Redux Toolkit ${version}`);

const withNoKey = {
  fetchOptions: { prepareHeaders: (headers) => void headers.set('User', 'ann') },
};

test('each call has one key for all its tries, and a read has none', async () => {
  const { app, backend, reconnect } = await openList();
  backend.next(/POST/, 'lost', 'lost');
  await app.call('addTask', task('c'));
  await app.call('addTask', task('c'));
  await reconnect();
  const [first, second, third, fourth] = backend.writes().map(({ key }) => key);
  assert.deepEqual([second, third], [first, first]);
  assert.ok(first && fourth && first !== fourth);
  assert.ok(backend.requests.every(({ method, key }) => (method === 'GET') === !key));
});

test("a wrapper's copy of the request has the key, and its request for a token has none", async () => {
  const wrap = (base) => async (args, api, extra) => {
    const result = await base(typeof args === 'string' ? args : { ...args }, api, extra);
    if (result.error?.status !== 401) return result;
    await base({ url: '/me', method: 'POST' }, api, extra);
    return base(args, api, extra);
  };
  const { app, backend } = await openList({ wrap });
  backend.next(/POST/, 401);
  assert.equal((await app.call('addTask', task('c'))).data.id, 10);
  const [first, token, second] = backend.writes().map(({ key }) => key);
  assert.ok(first);
  assert.deepEqual([token, second], [null, first]);
});

test("a base query's args and a queryFn's api give it", async () => {
  const keys = [];
  const wrap = (base) => (args, api) => (
    args.method && keys.push(idempotencyKeyOf(args)),
    base(args, api)
  );
  const queryFn = (body, api, _, baseQuery) => {
    keys.push(idempotencyKeyOf(api));
    return baseQuery({ url: '/tasks', method: 'POST', body });
  };
  const { app, backend } = await openList({
    wrap,
    changes: { addTask: { query: undefined, queryFn } },
  });
  await app.call('addTask', task('c'));
  assert.deepEqual(keys, Array(2).fill(backend.writes()[0].key));
  for (const other of [undefined, null, '/tasks', {}])
    assert.equal(idempotencyKeyOf(other), undefined);
});

test('a try that has not asked for its key is held, whatever decide says', async () => {
  const { app, backend, reconnect } = await openList({
    ...withNoKey,
    offline: { decide: () => 'retry' },
  });
  backend.next(/POST/, 'lost');
  await app.call('addTask', task('c'));
  await reconnect();
  assert.deepEqual([backend.writes().length, app.refused().length], [1, 1]);
});

test('nor is it repeated after cancelAll has cut it short', async () => {
  const { app, backend, reconnect } = await openList(withNoKey);
  backend.delay(/POST/, true);
  await app.begin('addTask', task('c'));
  await app.run(cancelAll());
  await reconnect();
  assert.deepEqual([backend.writes().length, app.refused().length], [1, 1]);
});

test('even a success without a key is reported, once for each endpoint, with the lines to add', async () => {
  const { app } = await openList(withNoKey);
  for (const title of 'cd') assert.ok((await app.call('addTask', task(title))).data);
  await app.call('deleteTask', 1);
  assert.deepEqual(
    app.errors.map(({ name }) => name),
    ['TypeError', 'TypeError'],
  );
  assert.match(app.errors[0].message, /addTask.*headers\.set\('Idempotency-Key', key\)/);
});

test.run();
