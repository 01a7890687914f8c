// Reports one time of an RTK Query app with 2,000 rows in its cache. The storage is in memory.
import { configureStore } from '@reduxjs/toolkit';
import { createApi } from '@reduxjs/toolkit/query';
import { orchestra } from 'redux-orchestra';
import { outboxReducer } from 'redux-orchestra/durable';
import { createOffline, idempotencyKeyOf } from 'redux-orchestra/query';

const [mode, size] = [process.argv[2], process.argv[3]];
const [LISTS, ROWS_IN_LIST] = [10, 200];

const rowOf = (id) => ({ id, projectId: id % LISTS, title: `Task number ${id}`, isDone: false });
const listOf = (projectId) =>
  Array.from({ length: ROWS_IN_LIST }, (_, index) => rowOf(index * LISTS + projectId));

function createStorage() {
  const items = new Map();
  return {
    getAllKeys: async () => [...items.keys()],
    getItem: async (key) => items.get(key) ?? null,
    setItem: async (key, text) => void items.set(key, text),
    removeItem: async (key) => void items.delete(key),
  };
}

/** With no storage, it is plain RTK Query. */
function openApp(storage, isOffline = false) {
  const app = { isOffline };
  const api = createApi({
    baseQuery(args) {
      idempotencyKeyOf(args);
      if (app.isOffline) return { error: { status: 'FETCH_ERROR' } };
      return {
        data: args.edit ? { ...rowOf(args.edit.id), ...args.edit } : listOf(args.projectId),
      };
    },
    endpoints: (build) => ({
      getTasks: build.query({ query: (projectId) => ({ projectId }) }),
      addTask: build.mutation({ query: (add) => ({ add }) }),
      editTask: build.mutation({ query: (edit) => ({ edit }) }),
    }),
  });
  const store = configureStore({
    reducer: { api: api.reducer, outbox: outboxReducer },
    middleware: (get) =>
      get()
        .prepend(storage ? [orchestra] : [])
        .concat(api.middleware),
  });
  const rows = (kind) => ({
    task: kind()
      .create('addTask', (arg, id) => ({ ...arg, id }))
      .update('editTask', (arg) => arg)
      .list('getTasks', { has: (task, projectId) => task.projectId === projectId }),
  });
  app.stop =
    storage && store.dispatch(createOffline(api, { owner: () => 'ann', storage, rows }).start());
  app.call = (name, arg) =>
    store
      .dispatch(api.endpoints[name].initiate(arg, { forceRefetch: true, track: false }))
      .unwrap();
  app.shown = (projectId) => api.endpoints.getTasks.select(projectId)(store.getState()).data;
  return app;
}

async function timeOf(count, work) {
  const start = process.hrtime.bigint();
  for (let index = 0; index < count; index++) await work(index);
  return Number(process.hrtime.bigint() - start);
}

async function openLoaded(storage) {
  const app = openApp(storage);
  await timeOf(LISTS, (projectId) => app.call('getTasks', projectId));
  return app;
}

/** Half are creates, and half are edits. */
async function queue(count, storage = createStorage()) {
  const app = await openLoaded(storage);
  app.isOffline = true;
  const time = await timeOf(count, (index) =>
    index % 2
      ? app.call('editTask', { id: index, isDone: true })
      : app.call('addTask', { projectId: index % LISTS, title: 'New' }),
  );
  if (app.shown(0).length !== ROWS_IN_LIST + count / LISTS) throw new Error('A write is not shown');
  app.stop();
  return time;
}

const online = (work) => async (who) => {
  const app = await openLoaded(who === 'ours' ? createStorage() : undefined);
  const time = (await timeOf(200, (index) => work(app, index))) / 200;
  app.stop?.();
  return time;
};

const measure = {
  queue: (count) => queue(Number(count)),
  async reload(count) {
    const storage = createStorage();
    await queue(Number(count), storage);
    let app;
    const time = await timeOf(1, () => (app = openApp(storage, true)).call('getTasks', 0));
    if (app.shown(0).length !== ROWS_IN_LIST + count / LISTS)
      throw new Error('A write is not shown');
    app.stop();
    return time;
  },
  read: online((app, index) => app.call('getTasks', index % LISTS)),
  write: online((app, index) => app.call('editTask', { id: index, isDone: true })),
}[mode];

for (let round = 0; round < 3; round++) await measure(size);
process.send(await measure(size));
