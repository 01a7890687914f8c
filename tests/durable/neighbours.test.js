// The outbox with the real storages, HTTP clients and redux-persist.
/* global document */
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { configureStore, createAsyncThunk, isPlain } from '@reduxjs/toolkit';
import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query';
import axios from 'axios';
import { JSDOM } from 'jsdom';
import { act, createElement as h } from 'react';
import { Provider } from 'react-redux';
import { combineReducers } from 'redux';
import { idle, orchestra, task, waitFor } from 'redux-orchestra';
import {
  createDurableFlow,
  isTemporary,
  outbox,
  outboxReducer,
  selectJobs,
} from 'redux-orchestra/durable';
import { useRun } from 'redux-orchestra/react';
import { useDom } from '../harness/dom.js';
import { reply, serve } from '../harness/server.js';
import { captureConsole, createToolkitStore, rejectionOf } from '../harness/store.js';
import { afterTest, flush, suite } from '../harness/suite.js';
import { close, createApp, createServer, createStorage } from './app.js';
import { useIndexedDb } from './indexedDb.js';

const { persistReducer, persistStore } = createRequire(import.meta.url)('redux-persist');

const test = suite('the outbox and its neighbours');

const post = (url, key, more) =>
  axios.post(url, {}, { headers: { 'idempotency-key': key }, proxy: false, ...more });

const clients = {
  fetch: (url) => ({
    send: async (key) => {
      const response = await fetch(url, { method: 'POST', headers: { 'idempotency-key': key } });
      if (!response.ok) throw response;
      return response.json();
    },
  }),
  axios: (url) => ({
    send: (key) => task(async ({ signal }) => (await post(url, key, { signal })).data),
  }),
  'axios in a createAsyncThunk': (url) => ({
    send: createAsyncThunk('post', async (key) => (await post(url, key)).data),
  }),
  'an RTK Query mutation': (baseUrl) => {
    const query = (key) => ({ url: '', method: 'POST', headers: { 'idempotency-key': key } });
    const api = createApi({
      baseQuery: fetchBaseQuery({ baseUrl }),
      endpoints: (build) => ({ post: build.mutation({ query }) }),
    });
    return {
      send: api.endpoints.post.initiate,
      reducers: { api: api.reducer },
      after: [api.middleware],
    };
  },
};

for (const [name, create] of Object.entries(clients)) {
  test(`with ${name}, a cut connection, a 502 page and a 401 are retried, and a 422 is not`, async () => {
    const lines = captureConsole();
    const keys = [];
    const server = await serve((request, response, count) => {
      keys.push(request.headers['idempotency-key']);
      if (count === 1) request.socket.destroy();
      else if (count === 2) response.writeHead(502).end('<html>');
      else reply(response, { 3: 401, 4: 200 }[count] ?? 422, { id: 7 });
    });
    const { send, reducers, after } = create(server.url);
    const flow = createDurableFlow('send', (arg, { idempotencyKey }) => send(idempotencyKey));
    const store = createToolkitStore({ reducers: { ...reducers, outbox: outboxReducer }, after });
    const box = store.dispatch(
      outbox({ flows: [flow], owner: '', storage: createStorage(), delay: 0 }),
    );
    assert.deepEqual(await store.dispatch(flow()).unwrap(), { id: 7 });
    assert.equal((await store.dispatch(flow())).type, 'send/suspend');
    assert.deepEqual([keys.length, new Set(keys).size, lines.length], [5, 2, 1]);
    assert.match(lines[0].join(), /is stuck: held/);
    await close(box);
  });
}

test("isTemporary knows axios's timeout and cancel, RTK Query's timeout, and plain copies", async () => {
  const { url } = await serve(() => {});
  const baseQuery = fetchBaseQuery({ baseUrl: url, timeout: 1 });
  const errors = [
    await rejectionOf(post(url, 'k', { timeout: 1 })),
    await rejectionOf(post(url, 'k', { signal: AbortSignal.abort() })),
    await rejectionOf(fetch(url, { signal: AbortSignal.timeout(1) })),
    await rejectionOf(fetch(url, { signal: AbortSignal.abort() })),
    new TypeError('Network request timed out'),
    new TypeError('Network request failed'),
    new TypeError('Load failed'),
  ];
  for (const error of errors) {
    const { name, message, code } = error;
    assert.ok(isTemporary(error) && isTemporary({ name, message, code }), message);
  }
  assert.ok(isTemporary((await baseQuery('', { signal: new AbortController().signal })).error));
  for (const status of [401, 408, 425, 429, 500, 599]) assert.ok(isTemporary({ status }));
  for (const error of [
    { status: 400 },
    { status: 409 },
    new Error('HTTP 503'),
    new TypeError('x is not a function'),
    undefined,
    'no',
  ]) {
    assert.equal(isTemporary(error), false);
  }
});

const storages = {
  localStorage() {
    const { localStorage } = new JSDOM('', { url: 'http://localhost' }).window;
    localStorage.setItem('keys', 'an item, and no method');
    return localStorage;
  },
  IndexedDB: () => void useIndexedDb(),
};

for (const [name, create] of Object.entries(storages)) {
  test(`${name} keeps a job for the next store`, async () => {
    const storage = create();
    const first = createApp();
    const { send } = createServer();
    const box = first.open([send], { storage });
    first.dispatch(send({ text: 'Hello' }));
    await close(box);
    for (const payloads of [['Hello'], []]) {
      const app = createApp();
      const again = app.open([createDurableFlow('send', async ({ text }) => text)], { storage });
      await app.dispatch(idle());
      assert.deepEqual(
        app.actions.slice(1).map(({ payload }) => payload),
        payloads,
      );
      await close(again);
    }
  });
}

test("a job with a file passes Redux Toolkit's check for mutations", async () => {
  const logged = captureConsole();
  // Chromium's files give a new Date each time that this is read.
  const lastModifiedDate = { get: () => new Date(0), enumerable: true, configurable: true };
  Object.defineProperty(File.prototype, 'lastModifiedDate', lastModifiedDate);
  useIndexedDb();
  afterTest(() => delete File.prototype.lastModifiedDate);
  const isSerializable = (value) => isPlain(value) || value instanceof Blob;
  const store = configureStore({
    reducer: { outbox: outboxReducer },
    middleware: (get) => get({ serializableCheck: { isSerializable } }).prepend(orchestra),
  });
  const upload = createDurableFlow('upload', async ({ file }) => file.size);
  const box = store.dispatch(outbox({ flows: [upload], owner: '' }));
  const run = store.dispatch(upload({ file: new File(['a'], 'a.png') }));
  store.dispatch({ type: 'persist/REHYDRATE', payload: { outbox: {} } });
  store.dispatch({ type: 'other' });
  assert.deepEqual([await run.unwrap(), logged], [1, []]);
  await close(box);
});

test('with redux-persist, a result is stored before its job is removed, and the list is not rehydrated', async () => {
  const storage = createStorage();
  const { send, answer } = createServer();
  const sent = (state = [], action) =>
    send.success.match(action) ? [...state, action.payload] : state;
  async function start() {
    const store = configureStore({
      reducer: persistReducer(
        { key: 'root', storage },
        combineReducers({ sent, outbox: outboxReducer }),
      ),
      middleware: (get) => get({ serializableCheck: false }).prepend(orchestra),
    });
    const rehydrated = store.dispatch(waitFor('persist/REHYDRATE'));
    const persistor = persistStore(store);
    await rehydrated;
    assert.deepEqual(selectJobs(store.getState()), []);
    const box = store.dispatch(
      outbox({ flows: [send], owner: '', storage, flush: () => persistor.flush() }),
    );
    return { store, persistor, box };
  }
  const first = await start();
  first.store.dispatch(send());
  await flush();
  assert.equal(selectJobs(first.store.getState()), selectJobs(first.store.getState()));
  await first.persistor.flush();
  assert.match(storage.items.get('persist:root'), /running/);
  first.persistor.pause();
  await close(first.box);

  const second = await start();
  let atRemoval;
  storage.before = (operation) =>
    operation === 'remove' && (atRemoval = storage.items.get('persist:root'));
  await answer('Hello');
  await second.store.dispatch(idle());
  assert.deepEqual(JSON.parse(JSON.parse(atRemoval).sent), ['Hello']);
  await close(second.box);
});

test('with useRun, an unmount leaves the job alone, and a call after it makes none', async () => {
  useDom();
  const { createRoot } = await import('react-dom/client');
  const { send, answer } = createServer();
  const app = createApp();
  app.open([send]);
  let run;
  const Form = () => void (run = useRun());
  const root = createRoot(document.createElement('div'));
  await act(async () => root.render(h(Provider, { store: app }, h(Form))));
  const early = run(send('early'));
  await act(async () => root.unmount());
  assert.deepEqual(
    [(await early).type, (await run(send('late'))).type],
    ['send/suspend', 'send/abort'],
  );
  await answer();
  assert.deepEqual(app.types(), ['send/start', 'send/success']);
});

test.run();
