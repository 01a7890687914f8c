import assert from 'node:assert/strict';
import { timeout } from 'redux-orchestra';
import { discardJob, synced } from 'redux-orchestra/durable';
import { captureConsole, watch } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { retry, version } from '../harness/toolkit.js';
import { createDevice, openList, openOfflineList, schemaFor, task } from './app.js';
import { taskWrites } from './taskApi.js';

const test = suite(`offline writes on Redux Toolkit ${version}`);

test("online, the caller gets the server's row, and the write is stored before it is sent", async () => {
  const { app, backend, storage, settle } = await openList();
  const gate = backend.delay(/POST/);
  const call = await app.begin('addTask', task('c'));
  assert.deepEqual(
    [call.state, storage.records().length, app.titles()],
    ['pending', 1, ['a', 'b']],
  );
  gate.resolve();
  await settle();
  assert.deepEqual(call.value, { data: { ...task('c'), id: 10, isDone: false, version: 1 } });
  assert.deepEqual([app.titles(), storage.records(), app.errors], [['a', 'b', 'c'], [], []]);
});

for (const status of [401, 404, 422, 429, 500])
  test(`the caller gets a first try's ${status} through its transform, and the job goes`, async () => {
    const transformErrorResponse = (error, meta, arg) =>
      `${error.status} ${meta.response.status} ${arg.title}`;
    const { app, backend, reconnect } = await openList({
      changes: { addTask: { transformErrorResponse } },
    });
    const seen = app.record();
    backend.next(/POST/, status);
    assert.deepEqual(await app.call('addTask', task('c')), { error: `${status} ${status} c` });
    await reconnect();
    assert.deepEqual(
      [backend.writes().length, app.pending(), seen, app.errors],
      [1, [], ['a,b'], []],
    );
  });

test('a slow refusal is still a refusal, also behind a write whose caller waits', async () => {
  const { app, backend, clock, settle } = await openList();
  const gate = backend.delay(/POST/);
  const calls = [
    await app.begin('addTask', task('bad')),
    await app.begin('addTask', task('bad too')),
  ];
  await clock.tick(50_000);
  assert.deepEqual(
    [calls[0].state, calls[1].state, backend.writes().length],
    ['pending', 'pending', 1],
  );
  gate.resolve();
  await settle();
  for (const { value } of calls)
    assert.deepEqual(value, { error: { status: 422, data: 'Bad text' } });
});

test("the schemas see the server's answer, and never a local row", async () => {
  captureConsole();
  const responseSchema = schemaFor((row) => row.id > 0 && row.title !== 'odd');
  const { app, backend } = await openList({ changes: { addTask: { responseSchema } } });
  assert.equal((await app.call('addTask', task('odd'))).error.name, 'SchemaError');
  backend.isDown = true;
  assert.equal((await app.call('addTask', task('d'))).data.title, 'd');
  assert.deepEqual(app.titles(), ['a', 'b', 'odd', 'd']);
});

const SIGN_IN_PAGE = { status: 200, page: '<!DOCTYPE html><title>Sign in</title>' };

for (const fate of ['down', 'lost', 408, 502, 503, 504, SIGN_IN_PAGE])
  test(`a write that meets an outage ends as queued, and is made once: ${fate.page ?? fate}`, async () => {
    const { app, backend, reconnect } = await openList();
    backend.next(/POST/, fate);
    const { data } = await app.call('addTask', task('c'));
    assert.deepEqual(data, { ...task('c'), id: data.id, isDone: false });
    assert.match(`${data.id}`, /^-\d{16}$/);
    assert.ok(Number.isSafeInteger(data.id));
    assert.deepEqual(app.titles(), ['a', 'b', 'c']);
    await reconnect();
    assert.deepEqual([backend.titles(), app.pending(), app.errors], [['a', 'b', 'c'], [], []]);
    assert.deepEqual(app.data('getTasks', 1), backend.tablesOf('ann').tasks);
  });

test("a try that passes the outbox's timeout ends as queued", async () => {
  const { app, backend, clock } = await openList({ offline: { timeout: 5000 } });
  backend.delay(/POST/);
  const call = await app.begin('addTask', task('c'));
  await clock.tick(5000);
  assert.equal(call.value.data.title, 'c');
});

test('a queued edit gives the whole row, and a queued remove null', async () => {
  const { app } = await openOfflineList();
  assert.deepEqual(await app.call('editTask', { id: 1, isDone: true }), {
    data: { ...task('a'), id: 1, isDone: true, version: 1 },
  });
  assert.deepEqual(await app.call('deleteTask', 2), { data: null });
});

test('a write ends as queued with the one before it, behind a queued one, and in a pause', async () => {
  const { app, backend, settle, reconnect } = await openList();
  const gate = backend.delay(/POST/);
  const calls = [await app.begin('addTask', task('c')), await app.begin('addTask', task('d'))];
  gate.resolve('down');
  await settle();
  calls.push(await app.begin('addTask', task('e')));
  assert.equal(backend.writes().length, 1);
  await reconnect();
  await app.setSession({ isPaused: true });
  calls.push(await app.begin('addTask', task('f')));
  assert.ok(calls.every(({ value }) => value.data.id < 0));
  await app.setSession({ isPaused: false });
  assert.equal(backend.titles().join(''), 'abcdef');
});

test("a write behind another tab's ends as queued, and each tab shows both", async () => {
  const { app, device, backend, settle } = await openList();
  const { app: other } = await openList({}, device);
  const gate = backend.delay(/POST/);
  await other.begin('addTask', task('c'));
  assert.ok((await app.call('addTask', task('d'))).data.id < 0);
  assert.deepEqual(app.titles(), ['a', 'b', 'c', 'd']);
  gate.resolve();
  await settle();
  await settle();
  for (const tab of [app, other])
    assert.deepEqual(tab.data('getTasks', 1), backend.tablesOf('ann').tasks);
  assert.equal(backend.titles().join(''), 'abcd');
});

test("an aborted call's write is still made, and held if it is refused", async () => {
  const { app, backend, settle } = await openList();
  const gate = backend.delay(/POST/);
  const calls = [app.initiate('addTask', task('c')), app.initiate('addTask', task('bad'))];
  await settle();
  for (const call of calls) call.abort();
  gate.resolve();
  await settle();
  assert.deepEqual([backend.titles(), app.refused().length], [['a', 'b', 'c'], 1]);
});

test('a timeout step only ends the waiting', async () => {
  const { app, backend, clock, settle } = await openList();
  const gate = backend.delay(/POST/);
  const run = watch(app.dispatch(timeout(100, app.api.endpoints.addTask.initiate(task('c')))));
  await clock.tick(100);
  gate.resolve();
  await settle();
  assert.deepEqual([run.error.name, backend.titles()], ['TimeoutError', ['a', 'b', 'c']]);
});

test('once queued, a 4xx holds the write, a 401 is retried, and the fifth 500 holds it', async () => {
  const { app, backend, reconnect } = await openList();
  backend.next(/POST/, 'down', 401, 401);
  await app.call('addTask', task('c'));
  await reconnect();
  assert.deepEqual(backend.titles(), ['a', 'b', 'c']);
  backend.next(/POST/, 'down', 500, 503, 500, 500, 500, 500, 403);
  await app.call('addTask', task('d'));
  await app.call('addTask', task('e'));
  for (let count = 0; count < 3; count++) await reconnect();
  assert.deepEqual(
    app.refused().map(({ error }) => error.status),
    [500, 403],
  );
  assert.equal(backend.writes().length, 4 + 8);
});

test("decide finds the base query's error under cause, and may hold a 401", async () => {
  const decide = (error) => (error.cause.status === 401 ? 'hold' : undefined);
  const { app, backend, reconnect } = await openList({ offline: { decide } });
  backend.next(/POST/, 'down', 401);
  await app.call('addTask', task('c'));
  await reconnect();
  assert.deepEqual(app.refused()[0].error, { status: 401, data: 'Status 401' });
});

test('writes go in order, and overtake a held one unless they need it', async () => {
  const { app, backend, reconnect } = await openOfflineList();
  const { data: project } = await app.call('addProject', { name: 'bad' });
  await app.call('addTask', task('needs it', project.id));
  await app.call('addTask', task('c'));
  await app.call('editTask', { id: 1, title: 'A' });
  await reconnect();
  assert.deepEqual(
    backend.made.map(({ body }) => body.title),
    ['c', 'A'],
  );
  assert.ok((await app.call('addTask', task('needs it too', project.id))).data.id < 0);
  assert.ok((await app.call('addTask', task('d'))).data.id > 0);
  assert.equal(app.refused()[0].dependents, 2);
});

test("RTK Query's retry is off for a write, and onQueryStarted and the actions happen once", async () => {
  let starts = 0;
  const changes = { addTask: { onQueryStarted: () => void starts++ } };
  const { app, backend, clock, reconnect } = await openOfflineList({
    changes,
    wrap: retry,
    offline: { delay: 30_000 },
  });
  await app.call('addTask', task('c'));
  await clock.tick(20_000);
  assert.equal(backend.writes().length, 1);
  await reconnect();
  const own = app.actions.filter(({ meta }) => meta?.arg?.endpointName === 'addTask');
  assert.deepEqual(
    [starts, own.map(({ meta }) => meta.requestStatus)],
    [1, ['pending', 'fulfilled']],
  );
});

test('tags are invalidated in every tab once the server has the writes, with one refetch', async () => {
  const calls = [];
  const invalidatesTags = (row, error, arg, meta) => (
    calls.push([row.id, meta.response.status]),
    ['Task']
  );
  const options = { changes: { addTask: { invalidatesTags } } };
  const { app, device, backend, reconnect } = await openList(options);
  await openList(options, device);
  backend.isDown = true;
  for (const title of 'cde') await app.call('addTask', task(title));
  assert.deepEqual([calls, backend.lines(/GET/).length], [[], 2]);
  await reconnect();
  assert.deepEqual(
    calls,
    [10, 11, 12].map((id) => [id, 201]),
  );
  assert.equal(backend.lines(/GET/).length, 4);
});

test('a refusal that its caller gets invalidates, as in RTK Query', async () => {
  const { app, backend } = await openList();
  await app.call('addTask', task('bad'));
  assert.equal(backend.lines(/GET/).length, 2);
});

test('synced() ends once the queued writes are sent', async () => {
  const { app, reconnect } = await openOfflineList();
  await app.call('addTask', task('c'));
  const run = watch(app.dispatch(synced()));
  await reconnect();
  assert.equal(run.state, 'fulfilled');
});

test('a failure is read before its transform, with Retry-After', async () => {
  const changes = { addTask: { transformErrorResponse: () => 'Sorry' } };
  const { app, backend, clock } = await openList({ changes });
  backend.next(/POST/, { status: 503, body: null, headers: { 'Retry-After': '30' } });
  assert.ok((await app.call('addTask', task('c'))).data);
  await clock.tick(29_000);
  assert.equal(backend.writes().length, 1);
  await clock.tick(20_000);
  assert.deepEqual(backend.titles(), ['a', 'b', 'c']);
});

test('data with an error field is a success', async () => {
  const { app } = await openList();
  const { data } = await app.call('addTask', { ...task('c'), error: 'A field' });
  assert.deepEqual([data.id, data.error, app.pending()], [10, 'A field', []]);
});

test("a create may keep the app's own id, and then needs no answer", async () => {
  const rows = (kind) => ({
    task: kind()
      .create('addTask', (arg) => arg)
      .list('getTasks'),
  });
  const { app, backend, reconnect } = await openOfflineList({
    rows,
    changes: { addTask: { invalidatesTags: [] } },
  });
  await app.call('addTask', { ...task('c'), id: '3b241101-e2bb-4255-8caf-4136c566a962' });
  backend.next(/POST/, { status: 200, body: null });
  await reconnect();
  assert.deepEqual([app.titles(), app.pending(), app.errors], [['a', 'b', 'c'], [], []]);
});

test('a local id may be text', async () => {
  const rows = (kind) => ({
    task: kind()
      .create('addTask', (arg, id) => ({ ...arg, id: String(id) }))
      .update('editTask', (arg) => arg)
      .list('getTasks'),
  });
  const { app, backend, reconnect } = await openOfflineList({ rows });
  const { data } = await app.call('addTask', task('c'));
  await app.call('editTask', { id: data.id, title: 'C' });
  await reconnect();
  assert.deepEqual(
    [backend.titles(), app.titles()],
    [
      ['a', 'b', 'C'],
      ['a', 'b', 'C'],
    ],
  );
});

for (const status of [404, 410])
  test(`a ${status} is a success for a queued remove, and an answer for a waiting caller`, async () => {
    const { app, backend, reconnect } = await openList();
    backend.next(/DELETE/, status, 'down', status);
    assert.equal((await app.call('deleteTask', 1)).error.status, status);
    await app.call('deleteTask', 1);
    await reconnect();
    assert.deepEqual([app.pending(), app.errors], [[], []]);
  });

async function withHeld(name, arg) {
  const opened = await openOfflineList();
  const { data } = await opened.app.call(name, arg);
  await opened.reconnect();
  assert.equal(opened.app.refused().length, 1);
  return { ...opened, id: data.id };
}

test('an edit drops a held edit whose fields it all sets, once it has succeeded', async () => {
  const { app, backend } = await withHeld('editTask', { id: 1, title: 'bad', isDone: true });
  await app.call('editTask', { id: 1, isDone: true });
  await app.call('editTask', { id: 2, title: 'B', isDone: true });
  await app.call('editTask', { id: 1, title: 'bad again', isDone: true });
  assert.equal(app.refused().length, 1);
  await app.call('editTask', { id: 1, title: 'A', isDone: true });
  assert.deepEqual([app.pending(), app.titles(), backend.titles()], [[], ['A', 'B'], ['A', 'B']]);
});

test('a queued edit drops a held one too', async () => {
  const { app, backend } = await withHeld('editTask', { id: 1, title: 'bad' });
  backend.isDown = true;
  await app.call('editTask', { id: 1, title: 'A' });
  assert.deepEqual([app.refused(), app.pending().length, app.titles()], [[], 1, ['A', 'b']]);
});

test('a remove drops a held create, with all that needs it', async () => {
  const { app, backend, id } = await withHeld('addProject', { name: 'bad' });
  await app.call('addTask', task('c', id));
  assert.deepEqual(await app.call('deleteProject', id), { data: null });
  assert.deepEqual([app.pending(), backend.made], [[], []]);
});

test('retry sends a held write again, and with a new argument under a new key', async () => {
  const { app, backend, id, settle } = await withHeld('addTask', task('bad'));
  await app.call('editTask', { id, isDone: true });
  await app.call('editTask', { id, title: 'last' });
  assert.equal(await app.run(app.offline.retry(app.refused()[0])), true);
  const [refused] = app.refused();
  assert.equal(await app.run(app.offline.retry(refused, task('good'))), true);
  await settle();
  const keys = backend
    .writes()
    .filter(({ method }) => method === 'POST')
    .map(({ key }) => key);
  assert.deepEqual([keys.length, new Set(keys).size], [4, 2]);
  assert.deepEqual(
    backend.made.map(({ body }) => body.title ?? body.isDone),
    ['good', true, 'last'],
  );
  assert.equal(app.row(10).key, `${id}`);
  assert.equal(await app.run(app.offline.retry(refused)), false);
});

test('a write that cannot be stored is sent as before, unless it would overtake others', async () => {
  captureConsole();
  const { app, backend } = await openList({ serializableCheck: false });
  const dated = { ...task('c'), due: new Date(0) };
  assert.equal((await app.call('addTask', dated)).data.id, 10);
  assert.deepEqual([backend.writes()[0].key, app.titles()], [null, ['a', 'b', 'c']]);
  backend.isDown = true;
  await app.call('addTask', task('d'));
  assert.equal((await app.call('addTask', dated)).error.name, 'TypeError');
  assert.deepEqual([app.pending().length, app.titles()], [1, ['a', 'b', 'c', 'd']]);
});

const withVersions = {
  rows: (kind) => ({ task: taskWrites(kind).version('version').list('getTasks') }),
};

test("with version, the user's own edits are no conflict, also over a reload", async () => {
  const { app, backend, reconnect, clock } = await openOfflineList(withVersions);
  for (const title of ['one', 'two', 'three'])
    await app.call('editTask', { id: 1, title, version: 1 });
  backend.next(/PATCH/, undefined);
  await clock.tick(2000);
  assert.deepEqual(backend.titles(), ['one', 'b']);
  const next = await app.reload();
  await reconnect();
  assert.deepEqual([backend.titles(), next.pending()], [['three', 'b'], []]);
});

test("with version, someone else's change between two edits is a conflict", async () => {
  const { app, backend, reconnect } = await openOfflineList(withVersions);
  for (const title of ['one', 'two']) await app.call('editTask', { id: 1, title, version: 1 });
  backend.next(/PATCH/, undefined, (_, handle) => {
    Object.assign(backend.tablesOf('ann').tasks[0], { title: 'theirs', version: 3 });
    return handle();
  });
  await reconnect();
  assert.deepEqual([backend.titles(), app.refused()[0].error.status], [['theirs', 'b'], 412]);
  await app.run(discardJob(app.refused()[0].jobId));
  assert.deepEqual(app.titles(), ['theirs', 'b']);
});

test('a write that finds the storage full takes the room of the stored answers', async () => {
  const device = createDevice();
  const { app, backend, storage, storedKeys } = await openList({}, device);
  storage.before = (operation, key) => {
    if (operation === 'set' && key.includes('/outbox/') && storedKeys(/\/answer\//).length)
      throw new DOMException('Full', 'QuotaExceededError');
  };
  backend.isDown = true;
  assert.ok((await app.call('addTask', task('c'))).data);
  assert.equal(storage.records().length, 1);
});

test.run();
