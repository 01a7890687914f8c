// The offline guide's examples, when requests fail.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { json } from 'node:stream/consumers';
import { offline } from '@redux-offline/redux-offline';
import offlineDefaults from '@redux-offline/redux-offline/lib/defaults/index.js';
import { act, createElement as h } from 'react';
import { Provider } from 'react-redux';
import { applyMiddleware, combineReducers, compose, legacy_createStore } from 'redux';
import { cancelAll, orchestra, until } from 'redux-orchestra';
import { createDurableFlow, outbox, retryJobs, selectJobs, synced } from 'redux-orchestra/durable';
import { createApp as createOutboxApp, createStorage } from '../durable/app.js';
import { letItWork } from '../durable/indexedDb.js';
import { useDom } from '../harness/dom.js';
import { indexedDbGlobals } from '../harness/indexedDb.js';
import { reply, serve } from '../harness/server.js';
import { captureConsole, deferred } from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';
import { createApp } from './app.ts';
import { importExample } from './blocks.js';

const { persistReducer } = createRequire(import.meta.url)('redux-persist');

const test = suite('the offline guide');

async function load(page, heading, globals) {
  const all = { ...createApp(), ...indexedDbGlobals(), shows: assert.deepEqual, ...globals };
  const before = Object.keys(all).map((name) => [name, globalThis[name]]);
  Object.assign(globalThis, all);
  afterTest(() =>
    before.forEach(([name, value]) =>
      value ? (globalThis[name] = value) : delete globalThis[name],
    ),
  );
  const exports = await importExample(page, heading);
  afterTest(() => (exports.store ?? all).dispatch(cancelAll()));
  return exports;
}

test('the first write survives a 503, a lost answer, a sign-in page and a reload, and is held after a refusal', async () => {
  const keys = [];
  const { url } = await serve(async (request, response, count) => {
    keys.push(request.headers['idempotency-key']);
    const { text } = await json(request);
    if (count === 2) response.writeHead(503, { 'Retry-After': '3000' }).end('Busy');
    else if (count === 3) request.socket.destroy();
    else if (count === 4) response.end('<!DOCTYPE html>');
    else reply(response, text ? 200 : 422, text ? { id: 1 } : { reason: 'Empty' });
  });
  const { fetch } = globalThis;
  const { send, openOutbox, HeldWrites } = await load('guides/offline', 'The first write', {
    fetch: (path, init) => fetch(url + path, init),
  });

  for (let tries = 0; tries < 3; tries++) {
    const app = createOutboxApp();
    app.dispatch(openOutbox('user-2'));
    if (!tries) app.dispatch(send('On a train'));
    await app.dispatch([until((state) => selectJobs(state)[0]?.phase === 'retrying'), cancelAll()]);
  }
  const app = createOutboxApp();
  app.dispatch(openOutbox('user-2'));
  assert.equal(await app.dispatch(synced()), true);
  assert.deepEqual([app.types().at(-1), new Set(keys.slice(1)).size], ['message/send/success', 1]);
  assert.equal((await app.dispatch(send(''))).payload.body, '{"reason":"Empty"}');

  useDom();
  const { createRoot } = await import('react-dom/client');
  const page = globalThis.document.createElement('div');
  const root = createRoot(page);
  await act(async () => root.render(h(Provider, { store: app }, h(HeldWrites))));
  const click = (index) =>
    act(async () => {
      page.querySelectorAll('button')[index].click();
      await letItWork();
      await app.dispatch(synced());
    });
  const before = keys.length;
  await click(0);
  assert.deepEqual([keys.length, page.textContent], [before + 1, 'Not sent: RetryDiscard']);
  await click(1);
  assert.deepEqual([app.jobs(), page.textContent], [[], '']);
  await act(async () => root.unmount());
  await app.dispatch(cancelAll());
});

for (const status of [400, 401]) {
  test(`a token refresh that is refused with ${status} loses nothing`, async () => {
    let isValid = false;
    const sent = [];
    const post = async (_, { text }) =>
      isValid ? sent.push(text) : Promise.reject({ status: 401 });
    const api = { refresh: () => Promise.reject({ status }) };
    const { store, send, refreshed } = await load('guides/offline/sessions', 'Refreshing a token', {
      post,
      api,
    });
    for (const text of ['a', 'b']) store.dispatch(send(text));
    await store.dispatch(until(({ session }) => session === 'over'));
    await store.dispatch(retryJobs());
    isValid = true;
    await letItWork();
    assert.deepEqual(sent, []);
    await store.dispatch([refreshed(), synced()]);
    assert.deepEqual(sent, ['a', 'b']);
  });
}

test("new writes wait for redux-offline's stored queue, also before that is rehydrated", async () => {
  const { isRehydrated, afterOldQueue } = await load(
    'migration/redux-offline',
    'Actions that are still queued',
  );
  const sent = [];
  const old = { type: 'OLD', meta: { offline: { effect: 'old', commit: { type: 'DONE' } } } };
  const reading = deferred();
  const storage = {
    getAllKeys: (callback) => reading.promise.then(() => callback(null, ['reduxPersist:offline'])),
    getItem: (_, callback) => callback(null, JSON.stringify({ outbox: [old] })),
    setItem() {},
  };
  const enhancer = offline({
    ...(offlineDefaults.default ?? offlineDefaults),
    effect: async (effect) => sent.push(effect),
    detectNetwork: (report) => report({ online: true }),
    persistOptions: { storage, blacklist: ['isRehydrated'] },
  });
  const store = legacy_createStore(
    combineReducers({ isRehydrated, offline: (state = {}) => state }),
    { offline: { outbox: [] } },
    compose(enhancer, applyMiddleware(orchestra)),
  );
  const send = createDurableFlow('send', async () => sent.push('new'));
  store.dispatch(
    outbox({ flows: [send], owner: '', storage: createStorage(), paused: afterOldQueue }),
  );
  const run = store.dispatch(send());
  await letItWork();
  reading.resolve();
  await run;
  assert.deepEqual(sent, ['old', 'new']);
  await store.dispatch(cancelAll());
});

test('with redux-persist, an early write is taken, and no result is overwritten by the rehydration', async () => {
  const reading = deferred();
  const storage = { getItem: () => reading.promise, setItem: async () => {} };
  const sent = (texts = [], { type, payload }) =>
    type === 'message/send/success' ? [...texts, payload] : texts;
  const reducer = persistReducer({ key: 'app', storage, timeout: 0 }, combineReducers({ sent }));
  const store = legacy_createStore(reducer, applyMiddleware(orchestra));
  const { dispatch } = store;
  const post = async (_, { text }) => text;
  const { send, start } = await load('guides/offline/sessions', 'With redux-persist', {
    store,
    dispatch,
    post,
  });

  // This page is closed when a job's success is stored, and its result is not saved yet.
  const before = createOutboxApp();
  const flush = () => Promise.reject(new Error('Closed'));
  const box = before.dispatch(outbox({ flows: [send], owner: 'user-1', flush }));
  before.dispatch(send('answered'));
  await assert.rejects(box, /Closed/);

  start();
  await dispatch(send.enqueue('early'));
  await letItWork();
  reading.resolve(JSON.stringify({ sent: '["old"]' }));
  await dispatch(synced());
  assert.deepEqual(store.getState().sent, ['old', 'answered', 'early']);
});

test("five quick edits do not conflict with each other, and a colleague's edit does", async () => {
  let task = { title: 'Old', version: 1 };
  const post = async (_, { title, version }) => {
    if (version !== task.version) throw { status: 412, body: JSON.stringify(task) };
    return (task = { title, version: version + 1 });
  };
  const { store, edit, keepMine } = await load('guides/offline/failures', 'Conflicts', { post });
  await store.dispatch([[...'abcde'].map((title) => edit({ title, version: 1 }))]);
  assert.deepEqual(task, { title: 'e', version: 6 });

  captureConsole();
  task = { title: 'Theirs', version: 7 };
  const { meta, payload } = await store.dispatch(edit({ title: 'Mine', version: 6 }));
  assert.equal(task.title, 'Theirs');
  await store.dispatch([keepMine({ id: meta.jobId, arg: meta.arg, error: payload }), synced()]);
  assert.deepEqual(task, { title: 'Mine', version: 8 });
});

test.run();
