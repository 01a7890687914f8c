// What becomes of a write when the app passes no options.
import assert from 'node:assert/strict';
import { createDurableFlow, retryJobs, stages } from 'redux-orchestra/durable';
import { deferred, useClock } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { close, createServer, createTabs, localId, refusal, settle } from './app.js';

const test = suite('the defaults of the outbox');

const lost = () => new TypeError('Failed to fetch');

function setUp(makeFlows = () => [], options) {
  const clock = useClock();
  const server = createServer();
  const flows = makeFlows(server);
  const { openTab, storage } = createTabs([server.send, server.order, ...flows], {
    delay: 1,
    ...options,
  });
  /** Fails the next tries, and lets the wait after each pass. */
  async function fail(error, times = 1) {
    for (let count = 0; count < times; count++) {
      await server.refuse(error);
      await clock.tick(1);
    }
  }
  return { ...server, clock, flows, fail, openTab, storage, app: openTab() };
}

const reasons = (app) => app.jobs().map(({ reason }) => reason);

test('a refused inspection is held, and keeps its findings and photos', async () => {
  const creating = ({ call }) => [
    createDurableFlow('create', call('create'), { creates: ({ id }) => id, serverId: (id) => id }),
  ];
  const { app, flows, send, refuse, storage } = setUp(creating);
  const [inspection, ...findings] = ['inspection', 'crack', 'leak'].map(localId);
  app.dispatch(flows[0]({ id: inspection, title: '' }));
  for (const id of findings) {
    app.dispatch(flows[0]({ id, inspection }));
    app.dispatch(send({ photoOf: id }));
  }
  await refuse(refusal(422));
  assert.deepEqual(reasons(app), ['held', 'blocked', 'blocked', 'blocked', 'blocked']);
  assert.deepEqual(
    [storage.jobKeys().length, app.errors.flatMap(({ reason }) => reason ?? [])],
    [5, ['held']],
  );
});

for (const [what, error] of Object.entries({
  'a bug': new TypeError('x is not a function'),
  'a refusal in a GraphQL answer': { status: 200, errors: [{ message: 'No' }] },
  'an answer that cannot be parsed': new SyntaxError('Unexpected end of JSON input'),
  'a redirect': { status: 302 },
  'a bare text': 'FETCH_ERROR',
  'nothing at all': undefined,
})) {
  test(`${what} is tried five times, and is then held with nothing undone`, async () => {
    const { app, order, answer, fail, names } = setUp();
    app.dispatch(order());
    await answer();
    await fail(error, 5);
    assert.deepEqual([names(), reasons(app)], [['reserve', ...Array(5).fill('charge')], ['held']]);
  });
}

test('an undo that keeps failing in an unknown way is tried five times, and is then undoFailed', async () => {
  const { app, order, answer, fail, names } = setUp();
  app.dispatch(order());
  await answer();
  await fail(refusal(402));
  await fail(new Error('Bug'), 5);
  assert.deepEqual(
    [names().slice(2), reasons(app)],
    [Array(5).fill('undo reserve'), ['undoFailed']],
  );
});

test('a 4xx holds a job that has nothing to undo, at any stage', async () => {
  const twoStages = ({ call }) => [
    createDurableFlow(
      'two',
      stages()
        .add('a', { run: call('a') })
        .add('b', { run: call('b'), undo: call('undo') }),
    ),
  ];
  const { app, flows, order, answer, refuse, names } = setUp(twoStages);
  app.dispatch([[order(), flows[0]()]]).catch(() => {});
  await refuse(refusal(409));
  await answer();
  await refuse(refusal(404));
  assert.deepEqual(
    [names(), reasons(app)],
    [
      ['reserve', 'a', 'b'],
      ['held', 'held'],
    ],
  );
});

test('a charge that may still be running is not rolled back, however often the user syncs', async () => {
  const { app, order, answer, refuse, names } = setUp();
  app.dispatch(order());
  await answer();
  await refuse(lost());
  for (let taps = 0; taps < 6; taps++) {
    assert.equal(await app.dispatch(retryJobs()), 1);
    await refuse(refusal(409));
  }
  assert.deepEqual([names().at(-1), reasons(app)], ['charge', ['held']]);
  assert.equal(await app.dispatch(retryJobs()), 0);
});

test('a 4xx after an earlier try, or after a reload, is held and not rolled back', async () => {
  const { app, order, answer, fail, names, openTab } = setUp();
  app.dispatch(order());
  await answer();
  await fail(lost());
  await fail(refusal(422));
  app.dispatch(order());
  await answer();
  await close(app.box);
  const next = openTab();
  await settle();
  await fail(refusal(422));
  assert.deepEqual(
    [reasons(next), names().filter((name) => /undo/.test(name))],
    [['held', 'held'], []],
  );
});

test('decide is told whether an answer leaves it unclear if the write was made', async () => {
  const seen = [];
  const decide = (_, { isUnclear }) => seen.push(isUnclear) && 'retry';
  const { app, send, fail } = setUp(undefined, { decide });
  app.dispatch(send());
  for (const error of [refusal(409), refusal(409), new SyntaxError(), refusal(422), new Error()])
    await fail(error);
  assert.deepEqual(seen, [false, true, true, false, false]);
});

test('a decide that throws may have meant to keep the write, so nothing is rolled back', async () => {
  const { app, order, answer, refuse } = setUp(undefined, { decide: () => assert.fail('Bug') });
  app.dispatch(order());
  await answer();
  await refuse(refusal(422));
  assert.deepEqual(reasons(app), ['held']);
});

test('while the device is offline, an unknown error is a lost network, unless the server has answered', async () => {
  const { app, send, fail } = setUp();
  app.tab.globals.navigator.onLine = false;
  app.dispatch(send());
  await fail({ code: 'unknown' }, 12);
  assert.deepEqual([app.jobs()[0].attempt, app.errors], [13, []]);
  await fail(new SyntaxError('Unexpected end of JSON input'), 3);
  await fail({ status: 200, errors: [] }, 2);
  assert.deepEqual(reasons(app), ['held']);
});

test('ten lost tries in a row on a device that is online are reported once', async () => {
  const { app, send, fail } = setUp();
  app.tab.globals.navigator.onLine = true;
  app.dispatch(send());
  await fail(lost(), 9);
  await fail(refusal(503));
  await fail(lost(), 9);
  assert.deepEqual(app.errors, []);
  await fail(lost(), 3);
  assert.deepEqual(
    [app.errors.map(({ reason }) => reason), reasons(app)],
    [['failing'], [undefined]],
  );
});

test('a try has a minute, and each one that times out doubles that', async () => {
  const { app, send, requests, clock } = setUp();
  app.dispatch(send());
  for (const [index, minutes] of [1, 2, 4].entries()) {
    await clock.tick(minutes * 60_000 - 2);
    assert.equal(requests[index].signal.aborted, false);
    await clock.tick(3);
    assert.equal(requests[index].signal.reason.name, 'TimeoutError');
  }
});

test('"Sync now" ends a try that has outlasted the minute, and begins the next at once', async () => {
  const { app, send, requests, clock } = setUp(undefined, { delay: 1000 });
  app.dispatch(send());
  await clock.tick(61_000);
  for (const [ms, count] of [
    [59_000, 2],
    [2000, 3],
  ]) {
    await clock.tick(ms);
    await app.dispatch(retryJobs());
    await settle();
    assert.deepEqual([requests.length, requests[1].signal.aborted], [count, count === 3]);
  }
  assert.equal(new Set(requests.map(({ idempotencyKey }) => idempotencyKey)).size, 1);
});

test('six requests are in flight at most', async () => {
  const rows = ({ call }) => [createDurableFlow('row', call('row'), { queue: String })];
  const { app, flows, requests } = setUp(rows);
  for (let row = 0; row < 20; row++) app.dispatch(flows[0](row));
  await settle();
  assert.equal(requests.length, 6);
});

test('"Sync now" does not repeat a write that is refused at that moment', async () => {
  const { app, send, requests, refuse } = setUp();
  app.dispatch(send());
  await settle();
  const storing = deferred();
  app.storage.before = (operation) => operation === 'set' && storing.promise;
  await refuse({ status: 422 });
  const count = app.dispatch(retryJobs());
  await settle();
  storing.resolve();
  await settle();
  assert.deepEqual([await count, requests.length, app.jobs()[0].reason], [0, 1, 'held']);
});

for (const [name, ask] of [
  ['"Sync now"', (app) => app.dispatch(retryJobs())],
  ['the online event', (app) => app.tab.fire('online')],
])
  test(`after ${name} during a try that then fails, one more try needs no wait, unless the server asks for one`, async () => {
    const { app, send, requests, refuse, clock } = setUp(undefined, { delay: undefined });
    const countAfter = async (error) => (await refuse(error), await clock.tick(0), requests.length);
    app.dispatch(send());
    await settle();
    await ask(app);
    assert.deepEqual([await countAfter({ status: 503 }), await countAfter(lost())], [2, 2]);
    await clock.tick(2000);
    await ask(app);
    assert.equal(await countAfter({ status: 503, headers: { 'Retry-After': '5' } }), 3);
  });

test.run();
