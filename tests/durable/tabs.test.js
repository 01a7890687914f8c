import assert from 'node:assert/strict';
import { discardJob, retryJob } from 'redux-orchestra/durable';
import { useClock } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { close, createApp, createServer, createStorage, refusal } from './app.js';
import { createBrowser } from './tabs.js';

const test = suite('the outbox in several tabs');

const settle = async () => (await flush(), flush());

function setUp(options) {
  const server = createServer();
  const browser = createBrowser();
  const storage = createStorage();
  const openTab = () => {
    const tab = browser.createTab();
    const app = createApp({ storage, tab });
    const fire = (type) => app.inTab(() => tab.page.dispatchEvent(new Event(type)));
    return { ...app, tab, fire, box: app.open([server.send, server.order], options) };
  };
  return { server, browser, storage, openTab, ...server };
}

test('a job stays with its tab, and one queue keeps its order across tabs', async () => {
  const { server, browser, send, openTab } = setUp();
  const [a, b] = [openTab(), openTab()];
  for (const [index, tab] of [a, b, a, b].entries()) {
    tab.dispatch(send(index));
    await flush();
  }
  for (let count = 1; count <= 4; count++) {
    assert.equal(server.requests.length, count);
    await server.answer();
  }
  assert.deepEqual(
    [
      server.args(),
      b.actions
        .filter((action) => !send.successElsewhere.match(action))
        .map(({ meta }) => meta.arg),
    ],
    [
      [0, 1, 2, 3],
      [1, 3, 1, 3],
    ],
  );
  await Promise.all([close(a.box), close(b.box)]);
  assert.deepEqual([browser.lockCount(), browser.channelCount()], [0, 0]);
});

test('an idle tab takes over the jobs of a later tab that has died, oldest first', async () => {
  const { server, send, openTab } = setUp();
  const idle = openTab();
  await settle();
  const busy = openTab();
  for (const text of ['a', 'b', 'c']) busy.dispatch(send(text));
  await settle();
  assert.deepEqual(idle.actions, []);
  busy.tab.kill();
  await settle();
  assert.deepEqual(
    idle.actions.map(({ meta }) => meta.arg),
    ['a', 'b', 'c'],
  );
  assert.deepEqual(server.args(), ['a', 'a']);
});

test("a stuck job holds up no tab's queue, and any tab can steer it", async () => {
  const { server, send, openTab } = setUp();
  const [a, b] = [openTab(), openTab()];
  a.dispatch(send('stuck'));
  await flush();
  b.dispatch(send('next'));
  await server.answer(new Date());
  await settle();
  assert.deepEqual([server.args(), b.types()], [['stuck', 'next'], ['send/start']]);
  const { id } = b.jobs()[0];
  assert.equal(await a.dispatch(retryJob(id)), true);
  await settle();
  assert.deepEqual([server.requests.length, b.jobs().length], [2, 1]);
  await server.answer();
  await server.answer(new Date());
  await settle();
  assert.equal(await b.dispatch(discardJob(id)), true);
  await settle();
  assert.deepEqual([a.jobs(), b.jobs(), a.errors.length], [[], [], 1]);
});

test('pagehide suspends the jobs and frees their locks, and pageshow resumes them', async () => {
  const { server, browser, storage, send, openTab } = setUp();
  const app = openTab();
  app.fire('pageshow');
  app.dispatch(send(1));
  await settle();
  app.dispatch(send(2));
  app.fire('pagehide');
  const late = app.inTab(() => app.dispatch(send(3)));
  await settle();
  assert.deepEqual(
    [(await late).type, storage.records().map(({ arg }) => arg)],
    ['send/suspend', [1, 2, 3]],
  );
  assert.deepEqual([browser.lockCount(), browser.channelCount(), app.jobs()], [0, 0, []]);
  app.fire('pageshow');
  await settle();
  for (let count = 0; count < 3; count++) await server.answer();
  assert.deepEqual([server.args(), storage.jobKeys()], [[1, 1, 2, 3], []]);
});

test('the online event ends the wait', async () => {
  useClock();
  const { server, send, openTab } = setUp();
  const app = openTab();
  app.dispatch(send());
  await server.refuse(refusal(502));
  app.fire('online');
  await flush();
  assert.equal(server.requests.length, 2);
});

test("the limit counts other tabs' jobs", async () => {
  const { send, openTab } = setUp({ limit: 1 });
  const [a, b] = [openTab(), openTab()];
  a.dispatch(send());
  assert.match((await b.dispatch(send())).payload.message, /the outbox is full/);
});

test('where Web Locks are denied, there is taken to be one tab', async () => {
  const { send, args, answer } = createServer();
  const tab = createBrowser().createTab();
  tab.globals.navigator.locks.request = () => Promise.reject(new DOMException('', 'SecurityError'));
  const app = createApp({ tab });
  app.open([send]);
  app.dispatch([[send(1), send(2)]]);
  await answer();
  await answer();
  assert.deepEqual([args(), app.errors, app.storage.jobKeys()], [[1, 2], [], []]);
});

test('two tabs that take turns write the reserve once', async () => {
  const { storage, send, openTab } = setUp();
  const tabs = [openTab(), openTab()];
  let written = 0;
  storage.before = (operation, _, text) => void (written += operation === 'set' ? text.length : 0);
  for (let job = 0; job < 20; job++) await tabs[job % 2].dispatch(send.enqueue(job));
  assert.deepEqual(
    storage.records().map(({ order }) => order),
    Array.from({ length: 20 }, (_, job) => job + 1),
  );
  assert.ok(written < 20_000, `${written} characters`);
});

test.run();
