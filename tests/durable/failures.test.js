import assert from 'node:assert/strict';
import { cancelAll, selectStatus } from 'redux-orchestra';
import { cancelJob, createDurableFlow, retryJob, stages } from 'redux-orchestra/durable';
import { message } from '../harness/mode.js';
import { deferred, rejectionOf, useClock } from '../harness/store.js';
import { afterTest, flush, suite } from '../harness/suite.js';
import { close, createServer, createTabs, refusal } from './app.js';

const test = suite('failures of a job');

const offline = () => new TypeError('Failed to fetch');
const asking = (status, value) => new Response('', { status, headers: { 'Retry-After': value } });
const holdAll = () => 'hold';

function setUp(options, flowOptions) {
  const server = createServer();
  const send = createDurableFlow('send', server.call('send'), flowOptions);
  const { openTab, storage } = createTabs([send, server.order], options);
  return { ...server, server, send, storage, openTab, app: openTab(), clock: useClock() };
}

const reasons = (app) => app.errors.flatMap(({ reason }) => reason ?? []);

test('Retry-After sets the wait, from a second to an hour, and only retryJob ends it', async () => {
  const { app, send, refuse, requests, clock } = setUp();
  app.dispatch(send());
  // The oldest form of an HTTP date names no time zone.
  const { TZ } = process.env;
  process.env.TZ = 'America/New_York';
  afterTest(() => (TZ ? (process.env.TZ = TZ) : delete process.env.TZ));
  const inAMinute = () => new Date(Date.now() + 60_000).toUTCString();
  for (const [status, value, ms] of [
    [429, () => '30', 30_000],
    [503, inAMinute, 60_000],
    [409, () => '0', 1000],
    [403, () => '20', 20_000],
    [
      500,
      () => inAMinute().replace(/^(\w+), (\d+) (\w+) (\d+) (\S+) GMT$/, '$1 $3 $2 $5 $4'),
      60_000,
    ],
    [503, () => '99999', 3_600_000],
  ]) {
    await refuse(asking(status, value()));
    const before = requests.length;
    app.tab.fire('online');
    app.pause();
    app.pause(false);
    await clock.tick(ms - 1);
    assert.equal(requests.length, before);
    await clock.tick(1);
    assert.equal(requests.length, before + 1);
  }
  await refuse(asking(429, '30'));
  await app.dispatch(retryJob(app.jobs()[0].id));
  await flush();
  assert.equal(requests.length, 8);
});

test('a time from the delay option wins over Retry-After', async () => {
  const { app, send, refuse, requests, clock } = setUp({ delay: 5 });
  app.dispatch(send());
  await refuse(asking(429, '30'));
  await clock.tick(5);
  assert.equal(requests.length, 2);
});

test('after a long time offline, the waits of a 409 start at a second, and are not reported', async () => {
  const { app, send, refuse, requests, clock } = setUp({
    decide: (_, { status }) => (status === 409 ? 'hold' : undefined),
  });
  app.dispatch(send());
  for (let count = 0; count < 8; count++) await refuse(offline()).then(() => clock.tick(60_000));
  for (const ms of [1000, 2000, 4000, 8000, 16_000])
    await refuse(refusal(409)).then(() => clock.tick(ms));
  assert.deepEqual([requests.length, app.errors], [14, []]);
  await refuse(refusal(409));
  assert.equal(app.jobs()[0].reason, 'held');
});

test("decide is asked first the flow's, then the outbox's, and then the default", async () => {
  const asked = [];
  const decide = (who, status, verdict) => (error, context) => {
    asked.push([who, context.status, context.answers, context.job.arg]);
    return error.status === status ? verdict : undefined;
  };
  const { app, send, refuse, clock } = setUp(
    { decide: decide('outbox', 503, 'fail'), delay: 1 },
    { decide: decide('flow', 400, 'retry') },
  );
  const run = app.dispatch(send('a'));
  for (const error of [refusal(400), offline(), refusal(503)])
    await refuse(error).then(() => clock.tick(1));
  assert.equal((await run).type, 'send/error');
  assert.deepEqual(asked, [
    ['flow', 400, 1, 'a'],
    ['flow', undefined, 1, 'a'],
    ['outbox', undefined, 1, 'a'],
    ['flow', 503, 2, 'a'],
    ['outbox', 503, 2, 'a'],
  ]);
});

test('a held job keeps its error over a reload, is overtaken, and once retried goes before those that have not begun', async () => {
  const { app, server, send, openTab } = setUp({ decide: holdAll });
  const run = app.dispatch(send(1));
  app.dispatch(send(2));
  await server.refuse({ status: 412, body: { title: 'Theirs' } });
  await server.answer();
  assert.equal((await run).type, 'send/suspend');
  await close(app.box);

  const next = openTab();
  next.pause();
  next.dispatch(send(3));
  await flush();
  const [{ id, reason, error }] = next.jobs();
  assert.deepEqual([reason, error], ['held', { status: 412, body: { title: 'Theirs' } }]);
  assert.equal(await next.dispatch(retryJob(id)), true);
  next.pause(false);
  await server.answer();
  assert.deepEqual(server.args(), [1, 2, 1, 3]);
  assert.equal(server.requests[2].idempotencyKey, server.requests[0].idempotencyKey);
});

test('cancelJob undoes the stages before a held one, and a held undo is undoFailed', async () => {
  const { app, server, order } = setUp({ decide: holdAll });
  app.dispatch(order());
  await server.answer();
  await server.refuse(refusal(412));
  const [{ id }] = app.jobs();
  assert.equal(await app.dispatch(retryJob(id, { arg: 'new' })), false);
  assert.equal(await app.dispatch(cancelJob(id)), true);
  await server.refuse(refusal(403));
  assert.deepEqual(
    [server.names(), app.jobs()[0].reason],
    [['reserve', 'charge', 'undo reserve'], 'undoFailed'],
  );
});

test('for a cancelled job, a hold is a refusal', async () => {
  const { app, server, order } = setUp({ decide: holdAll });
  const run = app.dispatch(order());
  await flush();
  await app.dispatch(cancelJob(app.jobs()[0].id));
  await server.refuse(refusal(412));
  assert.equal((await run).type, 'order/abort');
});

for (const [how, decide] of Object.entries({
  throws: () => assert.fail('Bug'),
  rejects: () => Promise.reject(new Error('Bug')),
  'gives nonsense': () => true,
})) {
  test(`a decide that ${how} is reported, and loses no job`, async () => {
    const { app, server, send, clock } = setUp({ delay: 1 }, { decide });
    app.dispatch(send());
    await server.refuse(refusal(503));
    await clock.tick(1);
    await server.refuse(refusal(400));
    assert.deepEqual([reasons(app), app.errors[0].jobId], [['decide', 'held'], undefined]);
  });
}

test('a job that waits for decide keeps its turn but no slot, and steering and closing do not wait', async () => {
  const verdicts = [];
  const decide = () => verdicts[verdicts.push(deferred()) - 1].promise;
  const { app, server, send, storage } = setUp(
    { decide, concurrency: 1 },
    { queue: (arg) => arg[0] },
  );
  app.dispatch([[send('a1'), send('a2'), send('b1')]]);
  await server.refuse(refusal(400));
  await server.answer();
  assert.deepEqual([server.args(), app.jobs()[0].phase], [['a1', 'b1'], 'retrying']);
  await app.dispatch(retryJob(app.jobs()[0].id));
  verdicts[0].resolve('fail');
  await server.refuse(refusal(400));
  await app.dispatch(cancelAll());
  verdicts[1].resolve('fail');
  await flush();
  assert.deepEqual(
    [server.args(), storage.records().map(({ error }) => error)],
    [
      ['a1', 'b1', 'a1'],
      [undefined, undefined],
    ],
  );
});

test('retryJob with an argument sends it under a new key, also after a reload', async () => {
  const { app, server, send, openTab } = setUp({ decide: holdAll }, { key: ({ id }) => id });
  app.dispatch(send({ id: 1, text: 'Mine' }));
  await flush();
  const [{ id }] = app.jobs();
  assert.equal(await app.dispatch(retryJob(id, { arg: { id: 1 } })), false);
  await server.refuse(refusal(412));
  assert.equal(await app.dispatch(retryJob(id, { arg: { id: 1, text: 'Both' } })), true);
  await flush();
  assert.deepEqual([app.actions.at(-1).meta.arg.text, app.jobs()[0].arg.text], ['Both', 'Both']);
  await close(app.box);
  const next = openTab();
  await server.answer();
  const keys = server.requests.map(({ idempotencyKey }) => idempotencyKey);
  assert.deepEqual(keys, [`${id}-0`, `${id}-0-r1`, `${id}-0-r1`]);
  assert.deepEqual(
    [next.actions.at(-1).meta.arg.text, next.actions.at(-1).meta.jobId],
    ['Both', id],
  );
  assert.equal(selectStatus(next.getState(), send.key({ id: 1 })).phase, 'success');
});

test('an argument that the job must not have fails with a TypeError, and changes nothing', async () => {
  const { app, server, send, storage } = setUp(
    { decide: holdAll },
    { key: ({ key }) => key, queue: ({ queue }) => queue },
  );
  const arg = { key: 'k', queue: 'q' };
  app.dispatch(send(arg));
  await server.refuse(refusal(412));
  const before = new Map(storage.items);
  for (const [change, pattern] of [
    [{ at: new Date() }, /retryJob: options.arg.at must/],
    [{ key: 'other' }, /retryJob: the key of options.arg must/],
    [{ queue: 'other' }, /retryJob: the queue of options.arg must/],
  ]) {
    const error = await rejectionOf(
      app.dispatch(retryJob(app.jobs()[0].id, { arg: { ...arg, ...change } })),
    );
    assert.ok(error instanceof TypeError);
    assert.match(error.message, message(pattern));
    await flush();
  }
  assert.deepEqual(
    [storage.items, app.jobs()[0].reason, server.requests.length],
    [before, 'held', 1],
  );
});

test('a stage is reported once after five answers, with no jobId, and lost requests do not count', async () => {
  const { app, server, send, clock } = setUp({ delay: 1 });
  app.dispatch(send('a'));
  const fail = async (error, times) => {
    for (let count = 0; count < times; count++)
      await server.refuse(error).then(() => clock.tick(1));
  };
  await fail(offline(), 6);
  await fail(refusal(500), 4);
  assert.deepEqual(app.errors, []);
  await fail(refusal(500), 4);
  assert.deepEqual(
    app.errors.map(({ reason, job, jobId, cause }) => [reason, job.arg, jobId, cause.status]),
    [['failing', 'a', undefined, 500]],
  );
  assert.equal(server.requests.length, 15);
});

test('a try that times out is aborted and retried with twice the time', async () => {
  const { app, send, requests, clock } = setUp({ timeout: 5, delay: 0 }, { timeout: 100 });
  app.dispatch(send());
  for (const [index, ms] of [100, 200, 400].entries()) {
    await clock.tick(ms - 2);
    assert.equal(requests[index].signal.aborted, false);
    await clock.tick(3);
    assert.equal(requests[index].signal.reason.name, 'TimeoutError');
  }
  assert.equal(requests.length, 4);
});

test('a timeout holds for an undo, runs on in a pause, and decide can stop its retry', async () => {
  const { app, server, order, clock } = setUp({ timeout: 50, decide: () => 'fail' });
  app.dispatch(order());
  await server.answer();
  await server.refuse(refusal());
  app.pause();
  await clock.tick(50);
  assert.deepEqual(
    [app.jobs()[0].reason, app.jobs()[0].error.name],
    ['undoFailed', 'TimeoutError'],
  );
});

test('the signal fires when a try is aborted, but not when it succeeds or fails', async () => {
  const { app, server, send, requests } = setUp();
  for (const arg of [1, 2, 3]) app.dispatch(send(arg));
  await server.answer();
  await server.refuse(refusal());
  await close(app.box);
  assert.deepEqual(
    requests.map(({ signal }) => signal.aborted),
    [false, false, true],
  );
});

test('in a pause, a request in flight finishes, and no stage begins, ages or needs a request to be cancelled', async () => {
  const server = createServer();
  const clock = useClock();
  const stage = { run: server.call('run'), undo: server.call('undo') };
  const flow = createDurableFlow('f', stages().add('a', stage).add('b', stage), { maxAge: 10 });
  const { openTab, storage } = createTabs([flow]);
  const app = openTab();
  app.dispatch([[flow(1), flow(2)]]);
  await flush();
  app.pause();
  await server.answer();
  await clock.tick(1000);
  assert.deepEqual(
    storage.records().map(({ stages }) => stages.map(({ state }) => state)),
    [['done'], []],
  );
  assert.deepEqual(
    app.jobs().map(({ phase, stage }) => [phase, stage]),
    [
      ['waiting', 'b'],
      ['waiting', 'a'],
    ],
  );
  await app.dispatch([app.jobs().map(({ id }) => cancelJob(id))]);
  await flush();
  assert.deepEqual([server.names(), app.jobs().length], [['run'], 1]);
  app.pause(false);
  await server.answer();
  assert.deepEqual([server.names(), app.jobs()], [['run', 'undo'], []]);
});

test('the end of a pause ends a wait, until the stage has had five answers', async () => {
  const { app, server, send } = setUp();
  app.dispatch(send());
  for (let count = 0; count < 5; count++) {
    await server.refuse(refusal(401));
    app.pause();
    app.pause(false);
  }
  await flush();
  assert.equal(server.requests.length, 5);
});

test('a paused tab holds up its queue in other tabs, and a paused that throws fails the outbox', async () => {
  const { app, server, send, openTab, storage } = setUp();
  const bug = new Error('Bug');
  const other = openTab({
    paused: (state) => {
      if (state.paused) throw bug;
    },
  });
  app.pause();
  await app.dispatch(send.enqueue(1));
  await other.dispatch(send.enqueue(2));
  other.pause();
  assert.equal(await rejectionOf(other.box), bug);
  assert.deepEqual([server.requests, storage.jobKeys().length], [[], 2]);
});

test('concurrency limits the requests over all queues, and the longest waiter goes next', async () => {
  const { app, server, send, storage } = setUp({ concurrency: 2 }, { queue: String });
  app.dispatch([Array.from({ length: 1000 }, (_, index) => send(index))]);
  await flush();
  assert.equal(storage.records().filter(({ stages }) => stages.length).length, 2);
  await server.refuse(refusal(503));
  await server.answer();
  assert.deepEqual(server.args(), [0, 1, 2, 3]);
});

test.run();
