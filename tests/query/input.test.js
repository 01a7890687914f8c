import assert from 'node:assert/strict';
import { orchestra } from 'redux-orchestra';
import { createOffline } from 'redux-orchestra/query';
import { message } from '../harness/mode.js';
import { suite } from '../harness/suite.js';
import { configureStore, createApi, version } from '../harness/toolkit.js';
import { openList, openOfflineList, task } from './app.js';
import { taskEndpoints, taskRows, taskWrites } from './taskApi.js';

const test = suite(`bad input to createOffline on Redux Toolkit ${version}`);

const newApi = () => createApi({ baseQuery: () => ({ data: null }), endpoints: taskEndpoints });
const declare = (options, api = newApi()) =>
  createOffline(api, { owner: () => 'ann', rows: taskRows, ...options });
const withTask = (chain) => ({ rows: (kind) => ({ task: chain(kind()) }) });
const same = (arg) => arg;
const broken = () => {
  throw new Error('Broken');
};

test('a wrong declaration throws at once, and names the place and the fix', () => {
  for (const [options, pattern] of [
    [withTask((kind) => kind.list('getTaks')), /the endpoint getTaks must.*import the file/],
    [withTask((kind) => kind.list('addTask')), /the endpoint addTask must be a query/],
    [withTask((kind) => kind.update('getTask', same)), /the endpoint getTask must be a mutation/],
    [
      withTask((kind) => kind.create('addTask')),
      /create\('addTask'\): the callback must be a function/,
    ],
    [withTask((kind) => kind.one('getTask')), /one\('getTask'\): the callback must be a function/],
    [
      withTask((kind) => kind.list('getTasks', { where: same })),
      /list\('getTasks'\): options.*where/,
    ],
    [
      withTask((kind) => kind.update('editTask', same).remove('editTask', same)),
      /remove\('editTask'\) must be the only/,
    ],
    [withTask((kind) => kind.id(1)), /createOffline: .*id.* must be a string/],
    [withTask(() => ({})), /rows\.task must be made with kind/],
    [{ rows: (kind) => void kind() }, /the result of options\.rows must/],
    [{ keep: ['nothing'] }, /the endpoint nothing must/],
    [{ owner: 'ann' }, /options\.owner must be a function/],
    [{ timeout: -1 }, /options\.timeout must/],
    [{ onError: same }, /options.*onError/],
  ])
    assert.throws(() => declare(options), { name: 'TypeError', message: message(pattern) });
  assert.throws(
    () => declare({}, {}),
    message(/createOffline: api must be the result of createApi/),
  );
});

test('start refuses a store without outboxReducer', () => {
  const api = newApi();
  const store = configureStore({
    reducer: { api: api.reducer },
    middleware: (get) => get().prepend(orchestra).concat(api.middleware),
  });
  assert.throws(
    () => store.dispatch(declare({}, api).start()),
    message(/createOffline.*outboxReducer/),
  );
});

test('a second start, a wrong kind and a wrong refused write are refused', async () => {
  const { app } = await openList();
  assert.throws(() => app.dispatch(app.offline.start()), /runs in this store already/);
  assert.throws(
    () => app.row(1, 'tsak'),
    message(/selectRow: kind must be a key of options\.rows/),
  );
  assert.throws(() => app.offline.retry('id'), message(/offline\.retry: refused\.jobId must/));
});

for (const [name, chain, endpoint] of [
  [
    "a create's callback throws",
    (kind) => kind().create('addTask', broken).list('getTasks'),
    'addTask',
  ],
  [
    "a create's row has no id",
    (kind) => kind().create('addTask', same).list('getTasks'),
    'addTask',
  ],
  ['has throws', (kind) => taskWrites(kind).list('getTasks', { has: broken }), 'getTasks'],
  ['rows throws', (kind) => taskWrites(kind).list('getTasks', { rows: broken }), 'getTasks'],
  [
    'rows finds nothing',
    (kind) => taskWrites(kind).list('getTasks', { rows: (page) => page.items }),
    'getTasks',
  ],
  [
    'the data has another shape',
    (kind) => taskWrites(kind).list('getTasks', { rows: () => [1] }),
    'getTasks',
  ],
])
  test(`when ${name}, it is reported once, no write is lost, and the query works`, async () => {
    const { app, backend, reconnect } = await openOfflineList({
      rows: (kind) => ({ task: chain(kind) }),
    });
    for (const title of 'cd') assert.ok((await app.call('addTask', task(title))).data);
    assert.ok((await app.fetch('getTasks', 1)).isSuccess);
    await reconnect();
    assert.deepEqual([backend.titles().join(''), app.titles().join('')], ['abcd', 'abcd']);
    assert.equal(app.errors.length, 1);
    assert.match(app.errors[0].message, new RegExp(`cannot follow ${endpoint}`));
  });

test('a create whose answer has no id is reported, and what needs its id is held', async () => {
  const changes = { addTask: { transformResponse: () => null } };
  const { app, reconnect } = await openOfflineList({ changes });
  const { data } = await app.call('addTask', task('c'));
  await app.call('editTask', { id: data.id, title: 'C' });
  await reconnect();
  assert.match(app.errors[0].message, /addTask. Its result has no "id"/);
  assert.deepEqual([app.titles(), app.refused()[0].arg.title], [['a', 'b', 'c', 'C'], 'C']);
});

for (const field of ['transformResponse', 'invalidatesTags'])
  test(`a queued write whose ${field} throws is made once, and reported`, async () => {
    const { app, backend, reconnect } = await openOfflineList({
      changes: { editTask: { [field]: broken } },
    });
    await app.call('editTask', { id: 1, title: 'A' });
    await reconnect();
    assert.deepEqual(
      [backend.made.length, app.pending(), app.titles(), app.errors.length],
      [1, [], ['A', 'b'], 1],
    );
  });

test("an owner's name stays text in the keys of the storage", async () => {
  const { app, device, storedKeys } = await openList({ user: 'ann/api/answer' });
  await app.call('getMe');
  const other = await device.open({ user: 'ann' });
  await other.setSession({ user: null });
  assert.equal(storedKeys(/\/answer\/get/).length, 2);
});

test.run();
