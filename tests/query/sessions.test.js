import assert from 'node:assert/strict';
import { cancelAll } from 'redux-orchestra';
import { createDurableFlow, discardJob } from 'redux-orchestra/durable';
import { afterTest, suite } from '../harness/suite.js';
import { version } from '../harness/toolkit.js';
import { createDevice, openList, openOfflineList, task } from './app.js';

const test = suite(`offline sessions and selectors on Redux Toolkit ${version}`);

test("a change of owner resets the cache and removes the old owner's answers, and their writes stay", async () => {
  const { app, backend, storedKeys, reconnect } = await openOfflineList();
  await app.call('addTask', task('c'));
  await app.setSession({ user: 'bob' });
  assert.deepEqual([app.titles(), app.pending(), storedKeys(/answers/)], [undefined, [], []]);
  assert.ok((await app.call('getTasks', 1)).isError);
  await reconnect();
  assert.deepEqual(backend.made, []);
  await app.setSession({ user: 'ann' });
  assert.deepEqual([backend.titles('ann').join(''), backend.titles('bob').join('')], ['abc', 'ab']);
});

test('an answer that arrives after a change of owner is stored for nobody', async () => {
  const { app, backend, storedKeys, settle } = await openList();
  const gate = backend.delay(/GET/, true);
  await app.begin('getMe');
  await app.setSession({ user: 'bob' });
  gate.resolve();
  await settle();
  assert.deepEqual([app.data('getMe'), storedKeys(/answers/)], [undefined, []]);
});

test('with no owner every endpoint works as before, and a sign-in resets the cache', async () => {
  const { app, backend, storage } = await openList({ user: null });
  assert.equal((await app.call('addTask', task('c'))).data.id, 10);
  assert.deepEqual([app.titles(), backend.writes()[0].key], [['a', 'b', 'c'], null]);
  backend.isDown = true;
  assert.equal((await app.call('addTask', task('d'))).error.status, 'FETCH_ERROR');
  assert.deepEqual([storage.items.size, app.errors], [0, []]);
  await app.setSession({ user: 'ann' });
  assert.equal(app.titles(), undefined);
});

const signOutAt401 = (base) => async (args, api) => {
  const result = await base(args, api);
  if (result.error?.status === 401) api.dispatch({ type: 'session', payload: { user: null } });
  return result;
};

test('a base query may sign out at a 401, and the caller still gets it', async () => {
  const { app, backend, storage } = await openList({ wrap: signOutAt401 });
  backend.next(/POST/, 401);
  assert.equal((await app.call('addTask', task('c'))).error.status, 401);
  assert.deepEqual([storage.records(), app.titles()], [[], undefined]);
});

test('a queued write that meets such a 401 is sent after the next sign-in', async () => {
  const { app, backend, reconnect } = await openList({ wrap: signOutAt401 });
  backend.next(/POST/, 'down', 401);
  await app.call('addTask', task('c'));
  await reconnect();
  assert.equal(backend.writes().length, 2);
  await app.setSession({ user: 'ann' });
  assert.deepEqual(backend.titles(), ['a', 'b', 'c']);
});

test('a sign-out gives a try in flight a second, and keeps its write', async () => {
  const { app, backend, clock, storage } = await openList();
  backend.delay(/POST/);
  const call = await app.begin('addTask', task('c'));
  await app.setSession({ user: null });
  await clock.tick(1000);
  assert.deepEqual(
    [call.state, app.titles(), storage.records().length],
    ['fulfilled', undefined, 1],
  );
});

test('the outbox opens again after cancelAll, and the writes stay in view meanwhile', async () => {
  const { app, backend, reconnect } = await openOfflineList();
  await app.call('addTask', task('c'));
  const seen = app.record();
  await app.run(cancelAll());
  await reconnect();
  assert.deepEqual([seen, backend.titles()], [['a,b,c'], ['a', 'b', 'c']]);
});

test('and after a failure', async () => {
  const { app, storage, backend, reconnect } = await openOfflineList();
  await app.call('addTask', task('c'));
  storage.before = () => Promise.reject(new Error('Broken'));
  await app.reload();
  storage.before = () => {};
  await reconnect();
  assert.deepEqual(backend.titles(), ['a', 'b', 'c']);
});

test("start's function ends it, and keeps all that is stored", async () => {
  const { app, backend, storage, reconnect, settle } = await openOfflineList();
  await app.call('addTask', task('c'));
  const keys = [...storage.items.keys()];
  app.stop();
  await reconnect();
  assert.deepEqual([backend.made, [...storage.items.keys()]], [[], keys]);
  afterTest(app.dispatch(app.offline.start()));
  await settle();
  assert.deepEqual(
    [backend.titles(), app.titles()],
    [
      ['a', 'b', 'c'],
      ['a', 'b', 'c'],
    ],
  );
});

test("while another owner's tab stops this one, it sends no write and stores no answer", async () => {
  const items = new Map();
  globalThis.localStorage = {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  };
  afterTest(() => delete globalThis.localStorage);
  const { app, device, backend, storedKeys } = await openList();
  await device.open({ user: 'bob' });
  assert.ok((await app.call('addTask', task('c'))).data.id < 0);
  await app.call('getMe');
  assert.deepEqual([backend.writes(), storedKeys(/getMe/)], [[], []]);
});

test('more flows go through the same outbox', async () => {
  const log = createDurableFlow('log', async (text) => text.length);
  const app = await createDevice().open({ offline: { flows: [log] } });
  assert.equal((await app.run(log('four'))).payload, 4);
});

test('selectRow gives one key for both ids, also after a reload, and the same value until it changes', async () => {
  const { app, reconnect } = await openOfflineList();
  const { data: project } = await app.call('addProject', { name: 'work' });
  const { data: row } = await app.call('addTask', task('c'));
  const [unsent, untouched] = [app.row(row.id), app.row(1)];
  assert.deepEqual(unsent, { key: `${row.id}`, isUnsent: true, refused: undefined });
  await app.call('editTask', { id: 2, title: 'B' });
  assert.ok(app.row(row.id) === unsent && app.row(1) === untouched);
  const keys = app.record(() =>
    app
      .data('getTasks', 1)
      .map(({ id }) => app.row(id).key)
      .join(),
  );
  await reconnect();
  assert.deepEqual([keys.length, app.row(10)], [1, { ...unsent, isUnsent: false }]);
  assert.equal(app.row(row.id), app.row(10));
  const next = await app.reload();
  assert.deepEqual([next.row(10).key, next.row(10, 'project').key], [`${row.id}`, `${project.id}`]);
});

test('selectRefused gives the held writes with their transformed errors, also after a reload', async () => {
  const changes = { editTask: { transformErrorResponse: ({ data }) => data } };
  const { app, reconnect } = await openOfflineList({ changes });
  await app.call('editTask', { id: 1, title: 'bad' });
  await reconnect();
  const refused = app.refused();
  const { jobId } = refused[0];
  assert.deepEqual(refused, [
    { jobId, endpoint: 'editTask', arg: { id: 1, title: 'bad' }, error: 'Bad text', dependents: 0 },
  ]);
  await app.call('addTask', task('c'));
  assert.ok(app.refused() === refused && app.row(1).refused === refused[0]);
  const next = await app.reload();
  assert.deepEqual(next.refused(), refused);
  await next.run(discardJob(jobId));
  assert.deepEqual(next.refused(), []);
});

test('selectIsOffline holds from an outage until any answer', async () => {
  const { app, backend, reconnect } = await openList();
  const seen = app.record(app.isOffline);
  backend.next(/GET/, 'down', 500);
  await app.fetch('getTasks', 1);
  await app.fetch('getTasks', 1);
  backend.next(/POST/, 503);
  await app.call('addTask', task('c'));
  await reconnect();
  assert.deepEqual(seen, [false, true, false, true, false]);
});

test.run();
