import assert from 'node:assert/strict';
import { discardJob } from 'redux-orchestra/durable';
import { useIndexedDb } from '../durable/indexedDb.js';
import { deferred } from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';
import { version } from '../harness/toolkit.js';
import { createDevice, openList, openOfflineList, task } from './app.js';
import { taskWrites } from './taskApi.js';

const test = suite(`offline reads on Redux Toolkit ${version}`);

test('queued writes show through a refetch, a reload and the sync, and never flicker', async () => {
  const { app, backend, reconnect } = await openOfflineList();
  await app.call('addTask', task('c'));
  await app.call('editTask', { id: 1, title: 'A' });
  await app.call('deleteTask', 2);
  const before = app.record();
  assert.deepEqual((await app.fetch('getTasks', 1)).data, app.data('getTasks', 1));
  const next = await app.reload();
  const after = next.record();
  await next.call('getTasks', 1);
  await reconnect();
  assert.deepEqual([before, after], [['A,c'], [undefined, 'A,c']]);
  assert.deepEqual(next.data('getTasks', 1), backend.tablesOf('ann').tasks);
});

test('a success is in the cache before the refetch, also in an answer that was on its way', async () => {
  const { app, backend, settle } = await openList();
  const seen = app.record();
  const [early, refetch] = [backend.delay(/GET/, true), backend.delay(/GET/)];
  await app.fetch('getTasks', 1);
  await app.call('addTask', task('c'));
  await app.call('deleteTask', 1);
  for (const gate of [early, refetch]) {
    assert.deepEqual(app.titles(), ['b', 'c']);
    gate.resolve();
    await settle();
  }
  assert.deepEqual(seen, ['a,b', 'a,b,c', 'b,c']);
});

test("a later answer wins over the user's own success", async () => {
  const { app, backend } = await openList();
  await app.call('editTask', { id: 1, title: 'mine' });
  backend.tablesOf('ann').tasks[0].title = 'theirs';
  await app.fetch('getTasks', 1);
  assert.deepEqual(app.titles(), ['theirs', 'b']);
});

test('a held create or edit stays in view, a held remove does not, and a discard takes each back', async () => {
  const { app, backend, reconnect } = await openOfflineList();
  await app.call('addTask', task('bad one'));
  await app.call('editTask', { id: 1, title: 'bad two' });
  await app.call('deleteTask', 2);
  backend.next(/DELETE/, 403);
  await reconnect();
  assert.deepEqual(app.titles(), ['bad two', 'b', 'bad one']);
  const requests = backend.requests.length;
  for (const { jobId } of app.refused()) await app.run(discardJob(jobId));
  assert.deepEqual(
    [app.data('getTasks', 1), backend.requests.length],
    [backend.tablesOf('ann').tasks, requests],
  );
});

test("a held edit stays in view when someone else has removed its row, but not after the user's own remove", async () => {
  const { app, backend, reconnect } = await openOfflineList();
  await app.call('editTask', { id: 1, isDone: true });
  await app.call('deleteTask', 2);
  await app.call('editTask', { id: 2, isDone: true });
  backend.tablesOf('ann').tasks.shift();
  await reconnect();
  const next = await app.reload();
  assert.deepEqual((await next.call('getTasks', 1)).data, [
    { ...task('a'), id: 1, isDone: true, version: 1 },
  ]);
  await next.run(discardJob(next.row(1).refused.jobId));
  assert.deepEqual(next.titles(), []);
});

test('a write that decide fails is taken back', async () => {
  const { app, reconnect } = await openOfflineList({
    offline: { decide: (_, { status }) => (status === 422 ? 'fail' : undefined) },
  });
  await app.call('addTask', task('bad'));
  await reconnect();
  assert.deepEqual([app.titles(), app.pending()], [['a', 'b'], []]);
});

test('only an outage gives the stored answer, with the writes since', async () => {
  const changes = { addTask: { invalidatesTags: [] } };
  const { app, backend, clock } = await openList({ changes });
  await app.call('getMe');
  await app.call('addTask', task('c'));
  const next = await app.reload();
  backend.next(/GET/, 500, 401);
  for (const status of [500, 401])
    assert.equal((await next.fetch('getTasks', 1)).error.status, status);
  const gate = backend.delay(/GET/);
  const slow = await next.begin('getTasks', 1, { forceRefetch: true });
  await clock.tick(600_000);
  assert.equal(slow.state, 'pending');
  gate.resolve(503);
  backend.isDown = true;
  assert.deepEqual((await next.call('getMe')).data, { name: 'ann' });
  assert.deepEqual([slow.value.isSuccess, next.titles()], [true, ['a', 'b', 'c']]);
  assert.equal((await next.call('getProjects')).error.status, 'FETCH_ERROR');
});

for (const status of [403, 404, 410])
  test(`a ${status} removes the stored answer`, async () => {
    const { app, backend } = await openList();
    backend.next(/GET/, status, 'down');
    await app.fetch('getTasks', 1);
    assert.equal((await app.fetch('getTasks', 1)).error.status, 'FETCH_ERROR');
  });

test('a stored answer is fetched again when another request succeeds, and at the online event', async () => {
  const page = new EventTarget();
  globalThis.addEventListener = page.addEventListener.bind(page);
  const { app, backend, settle } = await openList().finally(
    () => delete globalThis.addEventListener,
  );
  const { tasks } = backend.tablesOf('ann');
  for (const [title, notice] of [
    ['one', () => app.call('getMe')],
    ['two', () => (page.dispatchEvent(new Event('online')), settle())],
  ]) {
    tasks[0].title = title;
    backend.next(/GET/, 'down');
    await app.fetch('getTasks', 1);
    assert.notEqual(app.titles()[0], title);
    await notice();
    assert.equal(app.titles()[0], title);
  }
});

test('with fromList, one gives the row of a cached or a stored list', async () => {
  const { app } = await openOfflineList();
  await app.call('editTask', { id: 1, title: 'A' });
  assert.equal((await app.call('getTask', 1)).data.title, 'A');
  await app.run(discardJob(app.pending()[0].id));
  assert.equal(app.data('getTask', 1).title, 'a');
  const next = await app.reload();
  assert.equal((await next.call('getTask', 2)).data.title, 'b');
  assert.equal((await next.call('getTask', 3)).error.status, 'FETCH_ERROR');
});

test('without it, one fails', async () => {
  const rows = (kind) => ({
    task: taskWrites(kind)
      .list('getTasks')
      .one('getTask', (id) => id),
  });
  const { app } = await openOfflineList({ rows });
  assert.equal((await app.call('getTask', 1)).error.status, 'FETCH_ERROR');
});

test("a query for a local id makes no request, and then uses the server's id, also after a reload", async () => {
  const tagged = [];
  const providesTags = (_, __, id) => (tagged.push(id), ['Task']);
  const { app, backend, reconnect } = await openOfflineList({
    changes: { getTask: { providesTags } },
  });
  const { data: project } = await app.call('addProject', { name: 'work' });
  assert.deepEqual((await app.call('getTasks', project.id)).data, []);
  const { data: row } = await app.call('addTask', task('c', project.id));
  assert.deepEqual(
    [(await app.call('getTask', row.id)).data, app.titles(project.id)],
    [row, ['c']],
  );
  assert.equal(backend.lines(/GET/).length, 1);
  const seen = app.record(() => app.titles(project.id).join());
  await reconnect();
  assert.deepEqual([app.data('getTask', row.id).id, tagged.at(-1), seen], [10, 10, ['c']]);
  const next = await app.reload();
  assert.equal((await next.call('getTasks', project.id)).data[0].projectId, 10);
  assert.deepEqual(backend.lines(/-\d/), []);
});

test('one fails with a 404 and no request while its remove is queued', async () => {
  const { app, backend } = await openOfflineList();
  await app.call('getTask', 1);
  const reads = backend.lines(/GET/).length;
  await app.call('deleteTask', 1);
  assert.deepEqual(
    [app.entry('getTask', 1).error.status, backend.lines(/GET/).length],
    [404, reads],
  );
  await app.run(discardJob(app.pending()[0].id));
  assert.deepEqual([app.entry('getTask', 1).isSuccess, app.data('getTask', 1).title], [true, 'a']);
});

test('so does any query for a discarded id, also after a reload', async () => {
  const { app, backend } = await openOfflineList();
  const { data: project } = await app.call('addProject', { name: 'work' });
  await app.call('getTasks', project.id);
  await app.run(discardJob(app.pending()[0].id));
  assert.equal(app.entry('getTasks', project.id).error.status, 404);
  const next = await app.reload();
  assert.equal((await next.call('getTasks', project.id)).error.status, 404);
  assert.deepEqual(backend.lines(/-\d/), []);
});

for (const [name, fates] of Object.entries({ succeeds: [], 'is lost too': ['lost'] }))
  test(`a list does not double a create whose answer was lost, when one more try ${name}`, async () => {
    const { app, backend, reconnect } = await openList();
    backend.next(/POST/, 'lost', ...fates);
    await app.call('addTask', task('c'));
    const seen = app.record();
    assert.equal((await app.fetch('getTasks', 1)).data.length, 3);
    assert.equal(app.pending().length, fates.length);
    await reconnect();
    assert.deepEqual([seen, app.data('getTasks', 1)], [['a,b,c'], backend.tablesOf('ann').tasks]);
  });

test("nor another tab's, and a slow create there keeps no colleague's edit from it", async () => {
  const { app, device, backend, clock, reconnect } = await openList();
  const { app: other } = await openList({}, device);
  const seen = app.record();
  backend.next(/POST/, ...Array(9).fill('lost'));
  await other.call('addTask', task('c'));
  await app.fetch('getTasks', 1);
  for (let count = 0; count < 9; count++) await reconnect();
  backend.delay(/POST/);
  await other.begin('addTask', task('d'));
  backend.tablesOf('ann').tasks[0].title = 'theirs';
  await app.fetch('getTasks', 1);
  await clock.tick(6020);
  assert.deepEqual(seen, ['a,b', 'a,b,c', 'a,b,c,d', 'theirs,b,c,d']);
});

test('that try does not repeat a create that is refused at that moment', async () => {
  const { app, device, backend, storage, clock, settle } = await openList();
  const { app: other } = await openList({}, device);
  backend.next(/POST/, 'down', 422);
  await other.call('addTask', task('c'));
  const storing = deferred();
  storage.before = (operation, key, text) => text?.includes('"held"') && storing.promise;
  await clock.tick(1000);
  await app.fetch('getTasks', 1);
  storing.resolve();
  await settle();
  assert.deepEqual([backend.writes().length, app.refused().length], [2, 1]);
});

test('it waits six seconds at most', async () => {
  const { app, backend, clock } = await openList();
  backend.next(/POST/, 'down');
  backend.delay(/POST/);
  await app.call('addTask', task('c'));
  const read = await app.begin('getTasks', 1, { forceRefetch: true });
  await clock.tick(6000);
  assert.equal(read.value.data.length, 3);
});

test('an endpoint that is not named fails for an unknown local id, and is fetched once it is known', async () => {
  const rows = (kind) => ({ task: taskWrites(kind).list('getTasks') });
  const { app, backend, reconnect } = await openOfflineList({ rows });
  app.api.injectEndpoints({
    endpoints: (build) => ({
      star: build.mutation({ query: (id) => ({ url: `/tasks/${id}`, method: 'PATCH', body: {} }) }),
    }),
  });
  const { data: row } = await app.call('addTask', task('c'));
  assert.ok((await app.call('getTask', row.id)).isError && (await app.call('star', row.id)).error);
  await reconnect();
  assert.deepEqual(
    [app.data('getTask', row.id).id, (await app.call('star', row.id)).data.id],
    [10, 10],
  );
  assert.deepEqual([backend.lines(/-\d/), backend.writes().at(-1).key], [[], null]);
});

test('the newest 200 answers or so are kept', async () => {
  const { app, backend, storedKeys } = await openList({ isChecked: false });
  backend.fateOf = () => ({ status: 200, body: [] });
  for (let id = 2; id <= 300; id++) await app.call('getTasks', id, { subscribe: false });
  const { length } = storedKeys(/\/answer\//);
  assert.ok(length >= 200 && length <= 225, `${length} are kept`);
  assert.deepEqual(
    [storedKeys(/getTasks\(1\)/).length, storedKeys(/getTasks\(300\)/).length],
    [0, 1],
  );
});

test('an answer that is older than the log of successes is removed', async () => {
  const changes = { editTask: { invalidatesTags: [] } };
  const { app, storedKeys, settle } = await openList({ changes, isChecked: false });
  for (let count = 0; count < 530; count++)
    app.initiate('editTask', { id: 1, title: `${count}` }, { track: false });
  while ((await settle(), app.pending().length));
  assert.deepEqual(storedKeys(/\/answer\//), []);
  assert.ok(storedKeys(/\/saved\//).length <= 525);
});

test('a clock that is set back brings back no older row', async () => {
  const { app, backend, clock } = await openList({
    changes: { editTask: { invalidatesTags: [] } },
  });
  clock.setTime(1e11);
  const next = await app.reload();
  await next.call('editTask', { id: 1, title: 'A' });
  backend.isDown = true;
  const last = await next.reload();
  await last.call('getTasks', 1);
  assert.deepEqual(last.titles(), ['A', 'b']);
});

for (const [name, before] of Object.entries({
  fails: () => Promise.reject(new Error('Broken')),
  hangs: () => new Promise(() => {}),
}))
  test(`a storage that ${name} does not fail a read`, async () => {
    const device = createDevice();
    device.storage.before = before;
    const { app, clock } = await openList({}, device);
    await clock.tick(3000);
    assert.deepEqual(app.titles(), ['a', 'b']);
  });

test('a frozen tab leaves no read of a stored answer open, which would block the writes of other tabs', async () => {
  const db = useIndexedDb();
  const page = (globalThis.document = new EventTarget());
  afterTest(() => delete globalThis.document);
  const device = createDevice();
  const app = await device.open({ offline: { storage: undefined } });
  const fetchList = async () => {
    const call = await app.begin('getTasks', 1, { forceRefetch: true });
    for (let count = 0; count < 20; count++) await device.settle();
    return call.value;
  };
  await fetchList();
  app.dispatch(app.api.util.resetApiState());
  device.backend.isDown = true;
  const ends = [];
  db.onTransaction = (read) => {
    db.onTransaction = () => {};
    for (const type of ['abort', 'complete']) read.addEventListener(type, () => ends.push(type));
    queueMicrotask(() => page.dispatchEvent(new Event('freeze')));
  };
  const { data } = await fetchList();
  assert.deepEqual([ends, data?.length, app.errors], [['abort'], 2, []]);
});

test.run();
