import assert from 'node:assert/strict';
import { discardJob } from 'redux-orchestra/durable';
import { useIndexedDb } from '../durable/indexedDb.js';
import { suite } from '../harness/suite.js';
import { createEntityAdapter, version } from '../harness/toolkit.js';
import { createDevice, openList, openOfflineList, task } from './app.js';
import { createBackend, titleOf } from './backend.js';
import { inProject, taskWrites } from './taskApi.js';

const test = suite(`the shapes of data on Redux Toolkit ${version}`);

async function writeThree(app) {
  await app.call('addTask', task('c'));
  await app.call('editTask', { id: 1, title: 'A' });
  await app.call('deleteTask', 2);
}

async function discardAll(app) {
  for (const { id } of app.pending()) await app.run(discardJob(id));
}

test('a row may have its id in another field, and be wrapped in a result', async () => {
  const withSlug = ({ id, ...row }) => ({ ...row, slug: `${id}` });
  const transformResponse = (row) => ({ task: withSlug(row) });
  const changes = {
    getTasks: { transformResponse: (rows) => rows.map(withSlug) },
    getTask: { transformResponse },
    addTask: { transformResponse },
  };
  const rows = (kind) => ({
    task: kind()
      .id('slug')
      .create('addTask', (arg, id) => ({ ...arg, slug: `${id}` }), { at: 'task' })
      .list('getTasks')
      .one('getTask', (slug) => slug, { at: 'task' }),
  });
  const { app, reconnect } = await openOfflineList({ changes, rows });
  const { data } = await app.call('addTask', task('c'));
  assert.deepEqual((await app.call('getTask', data.task.slug)).data, data);
  await reconnect();
  assert.deepEqual(
    [app.data('getTask', data.task.slug).task.slug, app.titles()],
    ['10', ['a', 'b', 'c']],
  );
});

test('rows may be inside a page, whose other fields stay, and empty is its start', async () => {
  const changes = { getTasks: { transformResponse: (items) => ({ items, total: items.length }) } };
  const rowsWith = (empty) => (kind) => ({
    task: taskWrites(kind).list('getTasks', { rows: (page) => page.items, has: inProject, empty }),
    project: kind().create('addProject', (arg, id) => ({ ...arg, id })),
  });
  const { app } = await openOfflineList({ changes, rows: rowsWith({ items: [], total: 0 }) });
  await writeThree(app);
  const { items, total } = app.data('getTasks', 1);
  assert.deepEqual([items.map(titleOf), total], [['A', 'c'], 2]);
  const { data: project } = await app.call('addProject', { name: 'work' });
  assert.deepEqual((await app.call('getTasks', project.id)).data, { items: [], total: 0 });
  const next = await app.reload({ rows: rowsWith(undefined) });
  assert.ok((await next.call('getTasks', project.id)).isError);
});

test("rows may be an entity adapter's state", async () => {
  const adapter = createEntityAdapter();
  const changes = {
    getTasks: { transformResponse: (rows) => adapter.setAll(adapter.getInitialState(), rows) },
  };
  const rows = (kind) => ({ task: taskWrites(kind).list('getTasks', { rows: (state) => state }) });
  const { app } = await openOfflineList({ changes, rows });
  const before = app.data('getTasks', 1);
  await writeThree(app);
  assert.deepEqual(adapter.getSelectors().selectAll(app.data('getTasks', 1)).map(titleOf), [
    'A',
    'c',
  ]);
  await discardAll(app);
  assert.deepEqual(app.data('getTasks', 1), before);
});

test('an edit moves a row between lists, also over a reload, and first puts it first', async () => {
  const rows = (kind) => ({
    task: taskWrites(kind).list('getTasks', { has: inProject, first: true }),
  });
  const device = createDevice();
  device.backend.tablesOf('ann').projects.push({ id: 2 });
  const { app, backend } = await openList({ rows }, device);
  await app.call('getTasks', 2);
  backend.isDown = true;
  await app.call('addTask', task('c', 2));
  await app.call('editTask', { id: 1, projectId: 2 });
  assert.deepEqual([app.titles(1), app.titles(2)], [['b'], ['a', 'c']]);
  const next = await app.reload();
  await next.call('getTasks', 2);
  assert.deepEqual(next.titles(2), ['a', 'c']);
});

test('a row that no write touches stays the very same object', async () => {
  const { app } = await openOfflineList();
  const [, untouched] = app.data('getTasks', 1);
  await app.call('editTask', { id: 1, title: 'A' });
  await app.call('addTask', task('c'));
  assert.equal(app.data('getTasks', 1)[1], untouched);
});

test("the app's own updateQueryData stays when a write is taken back", async () => {
  const { app } = await openOfflineList();
  await app.call('editTask', { id: 1, title: 'A' });
  await app.run(
    app.api.util.updateQueryData('getTasks', 1, (rows) => void (rows[0].isDone = true)),
  );
  await discardAll(app);
  assert.deepEqual(app.data('getTasks', 1)[0], { ...task('a'), id: 1, isDone: true, version: 1 });
});

test('a query may have a queryFn', async () => {
  const queryFn = (id, _, __, baseQuery) => baseQuery(`/tasks?projectId=${id}`);
  const { app } = await openOfflineList({ changes: { getTasks: { query: undefined, queryFn } } });
  await writeThree(app);
  const next = await app.reload();
  await next.call('getTasks', 1);
  assert.deepEqual(next.titles(), ['A', 'c']);
});

/** A server with the tasks a to e, which it gives two to a page. */
function createPagedDevice() {
  const tasks = [...'abcde'].map((title, index) => ({ ...task(title), id: index + 1, version: 1 }));
  const backend = createBackend(() => ({ projects: [{ id: 1 }], tasks }));
  backend.fateOf = ({ path }) => {
    const page = /page=(\d+)/.exec(path)?.[1];
    if (backend.isDown) return 'down';
    return page && { status: 200, body: tasks.slice(page * 2, page * 2 + 2) };
  };
  return createDevice({ backend });
}

const feedRows = (kind) => ({ task: taskWrites(kind).list('feed', { first: true }) });

test('an infinite query shows the writes once, as pages come, over a reload, and after the sync', async () => {
  const infiniteQueryOptions = { initialPageParam: 0, getNextPageParam: (_, __, page) => page + 1 };
  const query = ({ pageParam }) => `/tasks?page=${pageParam}`;
  const more = (build) => ({ feed: build.infiniteQuery({ query, infiniteQueryOptions }) });
  const device = createPagedDevice();
  const app = await device.open({ more, rows: feedRows });
  const shownIn = (tab) => tab.data('feed')?.pages.flat().map(titleOf).join('');
  const nextPage = (tab) => tab.call('feed', undefined, { direction: 'forward' });
  await app.call('feed');
  await app.setSession({ isPaused: true });
  await app.call('addTask', task('x'));
  await app.call('deleteTask', 3);
  const seen = app.record(() => shownIn(app));
  await nextPage(app);
  assert.deepEqual(seen, ['xab', 'xabd']);
  device.backend.isDown = true;
  const next = await app.reload();
  await next.call('feed');
  await nextPage(next);
  assert.equal(shownIn(next), 'xabd');
  await device.reconnect();
  await nextPage(next);
  assert.equal(shownIn(next), 'abdex');
});

test('a query with merge does too', async () => {
  const more = (build) => ({
    feed: build.query({
      query: (page) => `/tasks?page=${page}`,
      serializeQueryArgs: ({ endpointName }) => endpointName,
      merge: (rows, page) => void rows.push(...page),
      forceRefetch: ({ currentArg, previousArg }) => currentArg !== previousArg,
    }),
  });
  const app = await createPagedDevice().open({ more, rows: feedRows });
  await app.call('feed', 0);
  await app.setSession({ isPaused: true });
  await app.call('addTask', task('x'));
  await app.call('deleteTask', 3);
  const seen = app.record(() => app.data('feed', 0).map(titleOf).join(''));
  await app.call('feed', 1);
  await discardAll(app);
  assert.deepEqual(seen, ['xab', 'xabd', 'abd', 'abcd']);
});

test('a list that the server gives as null shows a new row', async () => {
  const { app } = await openOfflineList({
    changes: { getTasks: { transformResponse: () => null } },
  });
  await app.call('addTask', task('c'));
  assert.deepEqual([app.titles(), app.errors], [['c'], []]);
});

test('a file shows as it is, also in place of one of the same size, and is never kept as an empty object', async () => {
  useIndexedDb();
  const changes = { editTask: { transformResponse: () => null, invalidatesTags: [] } };
  const options = { changes, offline: { storage: undefined }, serializableCheck: false };
  const { app, backend, device } = await openOfflineList(options);
  const work = async (name, arg) => {
    const call = await app.begin(name, arg);
    while (call.state === 'pending') await device.settle();
    return call.value.data;
  };
  backend.isDown = false;
  await work('getTasks', 1);
  backend.isDown = true;
  for (const type of ['image/png', 'image/gif']) {
    await work('editTask', { id: 1, photo: new Blob(['1234'], { type }) });
    assert.equal(app.data('getTasks', 1)[0].photo.type, type);
  }
  await work('editTask', { id: 1, isDone: true });
  assert.equal(app.pending()[2].arg.before.photo, undefined);
  while ((await device.reconnect(), app.pending().length));
  assert.equal(app.data('getTasks', 1)[0].photo, undefined);
});

test.run();
