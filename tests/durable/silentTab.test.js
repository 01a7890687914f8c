import assert from 'node:assert/strict';
import { discardJobs } from 'redux-orchestra/durable';
import { useClock, watch } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { createServer, createTabs, refusal, settle } from './app.js';

const test = suite('a tab that is suspended without an event');

/** The first tab has a request in flight, and the second a job behind it. */
async function setUp(options) {
  const clock = useClock();
  const server = createServer();
  const tabs = createTabs([server.send], { timeout: Infinity, ...options });
  const [first, second] = [tabs.openTab(), tabs.openTab()];
  first.dispatch(server.send('first'));
  await settle();
  second.dispatch(server.send('second'));
  await settle();
  async function pass(seconds) {
    for (let half = 0; half < seconds * 2; half++) await clock.tick(500).then(settle);
  }
  return { ...server, ...tabs, first, second, pass };
}

test('a tab that answers keeps its locks, however long its request takes', async () => {
  const { args, first, pass } = await setUp();
  await pass(60);
  assert.deepEqual([args(), first.types()], [['first'], ['send/start']]);
});

test('a silent tab loses its jobs after ten seconds, and suspends them when it wakes', async () => {
  const { args, requests, answer, first, second, pass, storage } = await setUp();
  first.tab.fallSilent();
  await pass(10);
  assert.deepEqual(args(), ['first']);
  await pass(3);
  await answer();
  await answer();
  assert.deepEqual([args(), storage.jobKeys()], [['first', 'first', 'second'], []]);
  assert.equal(requests[0].idempotencyKey, requests[1].idempotencyKey);

  first.tab.wake();
  await settle();
  assert.deepEqual(
    [first.types(), first.pending(), requests[0].signal.aborted, first.errors, second.errors],
    [['send/start', 'send/suspend'], [], true, [], []],
  );
});

test('a silent tab that wakes within ten seconds notices nothing', async () => {
  const { args, answer, first, pass } = await setUp();
  first.tab.fallSilent();
  await pass(9);
  first.tab.wake();
  await pass(20);
  await answer();
  assert.deepEqual(
    [args(), first.types()],
    [
      ['first', 'second'],
      ['send/start', 'send/success'],
    ],
  );
});

for (const due of ['a retry', 'an answer']) {
  test(`for ${due}, a waking tab neither sends nor stores before it has heard of its loss`, async () => {
    const { args, requests, answer, refuse, first, pass, storage } = await setUp({ delay: 20_000 });
    if (due === 'a retry') await refuse(refusal(503));
    first.tab.fallSilent();
    await pass(13);
    await answer();
    await answer();
    requests[0].resolve();
    await pass(10);
    assert.deepEqual([args(), storage.jobKeys()], [['first', 'first', 'second'], []]);
  });
}

test('a tab goes on with new jobs after it has lost its locks', async () => {
  const { send, args, answer, first, pass } = await setUp();
  first.tab.fallSilent();
  await pass(13);
  await answer();
  await answer();
  const run = first.dispatch(send('third'));
  first.tab.wake();
  await settle();
  await answer();
  assert.deepEqual([args().at(-1), (await run).type], ['third', 'send/success']);
});

test('a sign-out waits for the locks of a silent tab, and leaves no job behind', async () => {
  const { first, second, pass, storage } = await setUp();
  first.tab.fallSilent();
  const discarded = watch(second.dispatch(discardJobs()));
  await pass(13);
  assert.deepEqual([discarded.state, discarded.value, storage.jobKeys()], ['fulfilled', 2, []]);
});

test('a lock that is granted just as its tab is frozen is taken from that tab at the first call', async () => {
  const clock = useClock();
  const server = createServer();
  const { openTab } = createTabs([server.send]);
  const [first, second] = [openTab(), openTab()];
  await settle();
  // The page hears of no grant any more, so it cannot release what it has asked for.
  first.tab.fallSilent();
  first.dispatch(server.send('first'));
  await settle();
  first.tab.freeze();
  second.dispatch(server.send('second'));
  await settle();
  await clock.tick(2500).then(settle);
  await server.answer();
  await server.answer();
  assert.deepEqual(server.args().sort(), ['first', 'second']);

  first.tab.resume();
  first.tab.wake();
  await clock.tick(20_000).then(settle);
  assert.deepEqual([server.requests.length, first.errors, second.errors], [2, [], []]);
});

test.run();
