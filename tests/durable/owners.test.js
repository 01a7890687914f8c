// Tabs share their cookies, so only the owner who has signed in last may send.
import assert from 'node:assert/strict';
import { JSDOM } from 'jsdom';
import { retry } from 'redux-orchestra';
import { outbox } from 'redux-orchestra/durable';
import { useClock } from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';
import { close, createApp, createServer, createTabs, refusal, settle } from './app.js';
import { withGlobals } from './tabs.js';

const test = suite("another owner's tab");

function setUp() {
  const { localStorage } = new JSDOM('', { url: 'http://localhost' }).window;
  globalThis.localStorage = localStorage;
  afterTest(() => delete globalThis.localStorage);
  const server = createServer();
  return { ...server, ...createTabs([server.send]), localStorage, clock: useClock() };
}

const reasons = (app) => app.errors.map(({ reason }) => reason);

test('it stops the requests of this one, which stores its jobs and reports once, until its owner is back', async () => {
  const { openTab, send, args, refuse, answer, storage, localStorage } = setUp();
  const ann = openTab({ owner: 'ann@example.com' });
  ann.dispatch(send(1));
  await refuse(refusal(503));
  const bob = openTab({ owner: 'bob' });
  ann.tab.fire('storage');
  ann.tab.fire('online');
  await ann.dispatch(send.enqueue(2));
  await bob.dispatch(send.enqueue('bob'));
  await answer();
  assert.deepEqual(
    [args(), storage.jobKeys().length, reasons(ann)],
    [[1, 'bob'], 2, ['otherOwner']],
  );

  openTab({ owner: 'ann@example.com' });
  ann.tab.fire('storage');
  await answer();
  assert.deepEqual(args(), [1, 'bob', 1, 2]);
  assert.doesNotMatch(JSON.stringify({ ...localStorage }), /ann/);
});

for (const [leave, comeBack] of [
  ['freeze', 'resume'],
  ['pagehide', 'pageshow'],
]) {
  test(`that holds for a page which has missed it between ${leave} and ${comeBack}`, async () => {
    const { openTab, send, args } = setUp();
    const ann = openTab({ owner: 'ann' });
    await ann.dispatch(send.enqueue('ann'));
    await settle();
    ann.tab.fire(leave);
    const bob = openTab({ owner: 'bob' });
    ann.tab.fire(comeBack);
    await bob.dispatch(send.enqueue('bob'));
    await settle();
    assert.deepEqual([args(), reasons(ann)], [['ann', 'bob'], ['otherOwner']]);
  });
}

test('opening again with retry is no sign-in, but a new dispatch after a failure is', async () => {
  const { openTab, browser, send, args, storage, clock } = setUp();
  const tab = browser.createTab();
  const ann = createApp({ storage, tab });
  const step = outbox({ flows: [send], owner: 'ann', storage });
  storage.before = () => Promise.reject(new Error('Disk'));
  const box = ann.inTab(() => ann.dispatch(retry(step, { delay: 10, attempts: 2 })));
  await settle();
  storage.before = () => {};
  const bob = openTab({ owner: 'bob' });
  ann.inTab(() => clock.tickNow(10));
  await Promise.all([ann.dispatch(send.enqueue('ann')), bob.dispatch(send.enqueue('bob'))]);
  await settle();
  assert.deepEqual(args(), ['bob']);

  storage.before = () => Promise.reject(new Error('Disk'));
  tab.fire('pagehide');
  tab.fire('pageshow');
  await box.catch(() => {});
  storage.before = () => {};
  const again = ann.inTab(() => ann.dispatch(retry(step)));
  await settle();
  assert.deepEqual(args(), ['bob', 'ann']);
  await close(again);
});

test("an outbox takes no part with sharedSession: false, the owner '', or without Web Locks", async () => {
  const { openTab, send, args, storage } = setUp();
  const openApart = (round) => {
    const alone = createApp({ storage });
    withGlobals({ window: new EventTarget() }, () => alone.open([send], { owner: `dan ${round}` }));
    return [openTab({ owner: `cy ${round}`, sharedSession: false }), openTab({ owner: '' }), alone];
  };
  const apps = [...openApart(1), openTab({ owner: 'ann' })];
  openApart(2);
  apps.forEach((app, index) => app.dispatch(send(index)));
  await settle();
  assert.deepEqual(args().sort(), [0, 1, 2, 3]);
});

test.run();
