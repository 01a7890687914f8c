// The outbox on storages and pages that do not cooperate. tests/browser has the real Chromium's.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { forceCloseDatabase, IDBOpenDBRequest } from 'fake-indexeddb';
import { cancelAll, retry } from 'redux-orchestra';
import { createDurableFlow, discardJob, outbox, retryJob, synced } from 'redux-orchestra/durable';
import { deferred, rejectionOf, useClock, watch } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import {
  close,
  createApp,
  createServer,
  createStorage,
  createTabs,
  localId,
  refusal,
  settle,
  SPARE,
  WRITER,
} from './app.js';
import { letItWork, useIndexedDb } from './indexedDb.js';
import { createBrowser } from './tabs.js';

const test = suite('storages and pages that do not cooperate');

const never = new Promise(() => {});

function setUp(options, makeFlows = () => []) {
  const db = useIndexedDb();
  const server = createServer();
  const flows = makeFlows(server);
  const tabs = createTabs([server.send, server.order, ...flows], {
    storage: undefined,
    decide: (_, { status }) => (status === 412 ? 'hold' : undefined),
    ...options,
  });
  const settleWith = (how) => async (value) => {
    await letItWork();
    server.requests.at(-1)[how](value);
    await letItWork();
  };
  const answer = settleWith('resolve');
  return {
    ...server,
    db,
    flows,
    answer,
    refuse: settleWith('reject'),
    openTab: tabs.openTab,
    app: tabs.openTab(),
  };
}

test('a full IndexedDB drains, with progress but no argument in localStorage, also over a reload', async () => {
  const { app, db, order, send, answer, names, openTab } = setUp();
  app.pause();
  await app.dispatch([order.enqueue('secret'), send.enqueue('secret')]);
  db.isFull = true;
  assert.equal((await app.dispatch(send('more'))).payload.name, 'QuotaExceededError');
  app.pause(false);
  await answer('seat');
  assert.match(Object.values(db.localStorage).join(), /seat/);
  assert.doesNotMatch(Object.values(db.localStorage).join(), /secret/);
  await close(app.box);
  const next = openTab();
  for (let count = 0; count < 3; count++) await answer();
  assert.deepEqual(names(), ['reserve', 'charge', 'charge', 'mail', 'send']);
  assert.deepEqual([await db.jobKeys(), db.localStorage.length, next.errors], [[], 0, []]);
});

test('a note that is older than its record is ignored', async () => {
  const { app, db, order, answer, names, openTab } = setUp();
  await app.dispatch(order.enqueue());
  await letItWork();
  db.isFull = true;
  await answer();
  const [[key, note]] = Object.entries(db.localStorage);
  db.isFull = false;
  await answer();
  await close(app.box);
  db.localStorage.setItem(key, note);
  openTab();
  await letItWork();
  assert.deepEqual(names(), ['reserve', 'charge', 'mail', 'mail']);
});

test('with no room in localStorage either, the outbox fails and keeps its jobs, but a discard needs no room', async () => {
  const { app, db, send, answer, openTab } = setUp();
  const ids = await app.dispatch([[send.enqueue(1), send.enqueue(2)]]);
  await letItWork();
  db.isFull = true;
  delete globalThis.localStorage;
  await answer();
  assert.deepEqual(
    [(await rejectionOf(app.box)).name, (await db.jobKeys()).length],
    ['QuotaExceededError', 2],
  );
  const next = openTab();
  assert.equal(await next.dispatch(discardJob(ids[1])), true);
  assert.deepEqual([next.types().at(-1), (await db.jobKeys()).length], ['send/abort', 1]);
});

test('without room, a new argument fails and changes nothing, and a group is sent apart', async () => {
  const merging = (server) => [
    createDurableFlow('rows', server.call('rows'), { merge: (a, b) => a + b }),
  ];
  const {
    app,
    db,
    send,
    flows: [rows],
    refuse,
    answer,
    args,
  } = setUp({}, merging);
  const id = await app.dispatch(send.enqueue('old'));
  await refuse(refusal(412));
  app.pause();
  await app.dispatch([rows.enqueue('a'), rows.enqueue('b')]);
  db.isFull = true;
  assert.equal(
    (await rejectionOf(app.dispatch(retryJob(id, { arg: 'new' })))).name,
    'QuotaExceededError',
  );
  app.pause(false);
  await answer();
  await answer();
  assert.deepEqual(
    [args(), app.jobs().map(({ arg, reason }) => [arg, reason])],
    [['old', 'a', 'b'], [['old', 'held']]],
  );
});

test("in a full IndexedDB, a creator's record keeps its id over a reload", async () => {
  const creating = (server) => [
    createDurableFlow('create', server.call('create'), {
      creates: (id) => id,
      serverId: (id) => id,
    }),
  ];
  const {
    app,
    db,
    send,
    flows: [create],
    answer,
    args,
    openTab,
  } = setUp({}, creating);
  await app.dispatch([create.enqueue(localId('p')), send.enqueue(1), send.enqueue(localId('p'))]);
  await letItWork();
  db.isFull = true;
  await answer(7);
  assert.ok(!Object.keys(db.localStorage).some((key) => key.includes('/ids/')));
  await close(app.box);
  openTab();
  await answer();
  await answer();
  assert.deepEqual([args().slice(1), await db.jobKeys()], [[1, 1, 7], []]);
});

test('the files of an argument are written once, apart from the record, and go with it', async () => {
  const { app, db, order, answer, requests } = setUp();
  const photo = new Blob(['pixels']);
  app.dispatch(order({ photo }));
  for (let count = 0; count < 3; count++) await answer();
  assert.deepEqual(
    db.puts
      .filter(([, value]) => value.photo ?? value.arg?.photo)
      .map(([key]) => key.split('/')[1]),
    ['files'],
  );
  assert.deepEqual(
    [requests[0].arg.photo === photo, await requests[2].arg.photo.text()],
    [false, 'pixels'],
  );
  assert.deepEqual([...(await db.entries()).keys()], [SPARE, WRITER]);
});

test('a damaged file, note or record is reported with its key, and takes no other job with it', async () => {
  const { app, db, send, answer, args, openTab } = setUp();
  app.pause();
  const ids = await app.dispatch([
    [send.enqueue(new Blob(['x'])), ...['record', 'note', 'sound'].map(send.enqueue)],
  ]);
  await close(app.box);
  const keys = [`files//${ids[0]}/arg`, `outbox//${ids[1]}`, `progress//${ids[2]}`].map(
    (key) => `redux-orchestra/${key}`,
  );
  await db.delete(keys[0]);
  await db.set(keys[1], 5);
  db.localStorage.setItem(keys[2], '{"base');
  const next = openTab();
  await answer();
  await answer();
  assert.deepEqual(args(), ['note', 'sound']);
  assert.deepEqual(
    next.errors.map(({ key, message }) => message.includes(key) && key).sort(),
    keys,
  );
});

test('an opening removes files and notes that have no record, but no ids and nothing of another owner', async () => {
  const db = useIndexedDb();
  const kept = ['redux-orchestra/files/bob/gone/arg', `redux-orchestra/ids//${localId('p')}`];
  await db.set('redux-orchestra/files//gone/arg', new Blob([]));
  await db.set(kept[0], new Blob([]));
  await db.set(kept[1], {
    id: localId('p'),
    job: 'gone',
    order: 1,
    outcome: 'abort',
    isLocalOnly: true,
  });
  db.localStorage.setItem('redux-orchestra/progress//gone', '{}');
  createApp().open([], { storage: undefined });
  await letItWork();
  assert.deepEqual([[...(await db.entries()).keys()], db.localStorage.length], [kept, 0]);
});

for (const [how, breakIt] of Object.entries({
  'with a close event': forceCloseDatabase,
  'in silence': (connection) => connection.close(),
})) {
  test(`a connection that is closed ${how} is opened again`, async () => {
    const { app, db, send, answer } = setUp();
    for (const arg of [1, 2]) {
      await letItWork();
      db.connections.forEach(breakIt);
      db.connections.clear();
      await app.dispatch(send.enqueue(arg));
    }
    await answer();
    assert.deepEqual([app.types(), app.errors], [['send/start', 'send/start', 'send/success'], []]);
  });
}

test('the connection does not block the deletion of the database, and the next job opens a new one', async () => {
  const { app, db, send } = setUp();
  await letItWork();
  await new Promise((onsuccess, onblocked) =>
    Object.assign(db.factory.deleteDatabase('redux-orchestra'), { onsuccess, onblocked }),
  );
  await app.dispatch(send.enqueue());
  assert.equal((await db.jobKeys()).length, 1);
});

test('an IndexedDB that never opens fails the outbox after ten seconds, so a sign-out ends', async () => {
  const clock = useClock();
  const { send } = createServer();
  useIndexedDb().factory.open = () => new IDBOpenDBRequest();
  const app = createApp();
  app.open([send], { storage: undefined });
  const run = app.dispatch(send());
  const signOut = watch(app.dispatch(cancelAll()));
  await clock.tick(9999);
  assert.equal(signOut.state, 'pending');
  await clock.tick(1);
  assert.equal(signOut.state, 'fulfilled');
  assert.match(app.actions[1].payload.message, /the storage has not answered for 10 seconds/);
  await run;
});

test('a write gets a second more for each megabyte, and neither frozen time nor a slow storage counts', async () => {
  const clock = useClock();
  const { send } = createServer();
  const app = createApp();
  app.storage.before = (_, key) =>
    key?.includes('/outbox/') ? never : new Promise((resolve) => setTimeout(resolve, 9000));
  const box = watch(app.open([send]));
  await clock.tick(18_000);
  app.dispatch(send('x'.repeat(3e6)));
  await clock.tick(18_000);
  clock.setTime(Date.now() + 3_600_000);
  await clock.tick(12_999);
  assert.equal(box.state, 'pending');
  await clock.tick(1);
  assert.match(box.error.message, /13 seconds/);
});

test('a new job whose write lands too late has had its error action, and is removed', async () => {
  const clock = useClock();
  const { send, requests } = createServer();
  const app = createApp();
  const writing = deferred();
  app.storage.before = (operation, key) => operation === 'set' && key !== SPARE && writing.promise;
  app.open([send]);
  app.dispatch(send());
  await clock.tick(10_000);
  assert.deepEqual(app.types(), ['send/start', 'send/error']);
  writing.resolve();
  await flush();
  assert.deepEqual([app.storage.jobKeys(), requests], [[], []]);
});

test('while a failed outbox waits to be opened again, a job names its failure, and null becomes an error', async () => {
  const clock = useClock();
  const { send } = createServer();
  const app = createApp();
  app.storage.before = () => Promise.reject(null);
  const box = app.dispatch(
    retry(outbox({ flows: [send], owner: '', storage: app.storage }), { delay: 10 }),
  );
  await flush();
  assert.match(
    (await app.dispatch(send())).payload.message,
    /the storage failed, and gave no reason/,
  );
  app.storage.before = () => {};
  await clock.tick(10);
  await app.dispatch(send.enqueue());
  await close(box);
  assert.match((await app.dispatch(send())).payload.message, /needs an open outbox/);
});

test("a closing outbox waits ten seconds for another tab's lock, and still stores its job", async () => {
  const clock = useClock();
  const { send } = createServer();
  const { browser, openTab, storage } = createTabs([send]);
  void browser
    .createTab()
    .globals.navigator.locks.request('redux-orchestra/outbox//all', {}, () => never);
  const app = openTab();
  app.dispatch(send());
  const signOut = watch(app.dispatch(cancelAll()));
  await clock.tick(9999);
  assert.equal(signOut.state, 'pending');
  await clock.tick(1);
  assert.deepEqual(
    [signOut.state, app.types()[1], storage.jobKeys().length],
    ['fulfilled', 'send/suspend', 1],
  );
});

test('a frozen tab gives up its locks, and goes on unnoticed with the jobs that nobody has taken', async () => {
  const server = createServer();
  const { browser, openTab } = createTabs([server.send]);
  const app = openTab();
  const run = app.dispatch(server.send(1));
  const done = app.dispatch(synced());
  await settle();
  app.tab.freeze();
  await settle();
  assert.deepEqual([browser.lockCount(), server.requests[0].signal.aborted], [0, true]);
  app.tab.resume();
  await server.answer('ok');
  assert.deepEqual(
    [await run.unwrap(), await done, app.types()],
    ['ok', true, ['send/start', 'send/success']],
  );
});

test('the jobs that another tab has taken from a frozen one are suspended when that resumes', async () => {
  const server = createServer();
  const { openTab } = createTabs([server.send]);
  const [app, other] = [openTab(), openTab()];
  const runs = [1, 2].map((arg) => app.dispatch(server.send(arg)));
  await settle();
  app.tab.freeze();
  await settle();
  await server.answer();
  assert.equal(app.types().length, 2);
  app.tab.resume();
  await settle();
  assert.deepEqual(
    (await Promise.all(runs)).map(({ type }) => type),
    ['send/suspend', 'send/suspend'],
  );
  assert.deepEqual([server.args(), app.pending().length, other.jobs().length], [[1, 1, 2], 1, 1]);
});

test('a tab that is frozen leaves no read open, which would block the writes of other tabs', async () => {
  const { app, db, send, answer } = setUp();
  const read = await new Promise((resolve) => (db.onTransaction = resolve));
  const ended = Promise.race(['abort', 'complete'].map((type) => once(read, type)));
  app.tab.freeze();
  assert.deepEqual([read.mode, (await ended)[0].type], ['readonly', 'abort']);
  app.tab.resume();
  app.dispatch(send());
  await answer();
  assert.deepEqual([app.types(), app.errors], [['send/start', 'send/success'], []]);
});

test('a freeze does not end a Retry-After, and a sign-out in a frozen tab suspends its jobs', async () => {
  useClock();
  const server = createServer();
  const app = createTabs([server.send]).openTab();
  app.dispatch(server.send());
  await server.refuse({ status: 429, headers: { 'retry-after': '60' } });
  app.tab.freeze();
  app.tab.resume();
  await settle();
  app.tab.freeze();
  await app.dispatch(cancelAll());
  assert.deepEqual([server.requests.length, app.types()], [1, ['send/start', 'send/suspend']]);
});

for (const when of ['after', 'before']) {
  test(`a job that is made as the page is left, ${when} the opening has read the storage, keeps its place`, async () => {
    const { app, send, answer, args, openTab } = setUp();
    let leaving = when === 'after' && openTab();
    await letItWork();
    // It hears nothing of the other tab's jobs.
    if (leaving) leaving.tab.isFrozen = true;
    app.pause();
    await app.dispatch([1, 2, 3].map((arg) => send.enqueue(arg)));
    leaving ||= openTab();
    leaving.dispatch(send(4));
    leaving.tab.fire('pagehide');
    leaving.tab.kill();
    await close(app.box);
    await openTab().dispatch(send.enqueue(5));
    for (let count = 0; count < 5; count++) await answer();
    assert.deepEqual(args(), [1, 2, 3, 4, 5]);
  });
}

test('without a page or a worker, Web Locks and channels are left alone', async () => {
  const browser = createBrowser();
  const tab = browser.createTab();
  tab.globals.window = undefined;
  const { send, requests } = createServer();
  for (const app of [createApp({ tab }), createApp({ tab, storage: createStorage() })]) {
    app.open([send]);
    app.dispatch(send());
  }
  await flush();
  assert.deepEqual([requests.length, browser.lockCount(), browser.channelCount()], [2, 0, 0]);
});

test('a write that brings an argument waits for the disk, and one of progress does not', async () => {
  const merging = (server) => [
    createDurableFlow('rows', server.call('rows'), { merge: (a, b) => a + b }),
  ];
  const { app, db, flows, refuse, answer } = setUp({}, merging);
  const [id] = await app.dispatch([['a', 'b'].map((text) => flows[0].enqueue(text))]);
  await refuse(refusal(412));
  await app.dispatch(retryJob(id, { arg: 'c' }));
  await answer();
  assert.deepEqual(
    db.puts
      .filter(([key]) => key.includes('/outbox/'))
      .map(([, { group, arg }, durability]) => `${group?.arg ?? arg} ${durability}`),
    ['a strict', 'b strict', 'ab strict', 'ab default', 'c strict', 'c default', 'c default'],
  );
});

test('a job that moves over from localStorage waits for the disk', async () => {
  const { app, db, send, openTab } = setUp();
  app.dispatch(send('left'));
  app.tab.fire('pagehide');
  openTab();
  await letItWork();
  assert.deepEqual([db.puts.at(-1)[2], db.localStorage.length], ['strict', 0]);
});

test("an opening with many jobs reads no other owner's values", async () => {
  const db = useIndexedDb();
  const record = { format: 1, flow: 'f', version: 1, queue: '', order: 1, stages: [] };
  for (const owner of ['ann', 'ann2', 'bob']) {
    for (let index = 0; index < 200; index++)
      await db.set(`redux-orchestra/outbox/${owner}/j${index}`, { ...record, arg: owner });
  }
  const app = createApp();
  app.open([], { storage: undefined, owner: 'ann2' });
  await app.dispatch(synced());
  const read = db.bulkReads.flatMap(({ result }) => result.map(({ arg }) => arg));
  assert.deepEqual([read.length, [...new Set(read)]], [200, ['ann2']]);
});

test("in a drain, a job's removal shares its transaction with the next job's first write", async () => {
  const db = useIndexedDb();
  const online = deferred();
  const send = createDurableFlow('send', () => online.promise);
  const app = createApp({ tab: createBrowser().createTab() });
  app.open([send], { storage: undefined });
  for (let count = 0; count < 10; count++) await app.dispatch(send.enqueue());
  await letItWork();
  let writes = 0;
  db.onTransaction = ({ mode }) => (writes += mode === 'readwrite');
  online.resolve();
  await app.dispatch(synced());
  await letItWork();
  assert.equal(writes, 20);
});

test('a frozen tab begins no read before its timers run again', async () => {
  const clock = useClock();
  const { app, db } = setUp();
  const modes = [];
  app.tab.freeze();
  db.onTransaction = ({ mode }) => modes.push(mode);
  await letItWork();
  assert.deepEqual(modes, []);
  app.tab.resume();
  await clock.tick(1).then(letItWork);
  assert.equal(modes[0], 'readonly');
});

test('a read goes on after the page has been stopped twice in a row', async () => {
  const { app, db, send, answer } = setUp();
  for (const [stop, goOn] of [
    ['freeze', 'resume'],
    ['pagehide', 'pageshow'],
  ]) {
    await new Promise((resolve) => (db.onTransaction = resolve));
    app.tab.fire(stop);
    app.tab.fire(goOn);
  }
  await app.dispatch(send.enqueue());
  await answer();
  assert.deepEqual([app.types(), app.errors], [['send/start', 'send/success'], []]);
});

test.run();
