import assert from 'node:assert/strict';
import { idle, task, watch } from 'redux-orchestra';
import {
  cancelJob,
  createDurableFlow,
  discardJob,
  discardJobs,
  retryJob,
  stages,
} from 'redux-orchestra/durable';
import { captureConsole, deferred, useClock } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { close, createApp, createServer, refusal } from './app.js';

const test = suite('steering jobs, and stuck jobs');

function setUp(options) {
  const server = createServer();
  const app = createApp();
  const box = app.open([server.send, server.order], options);
  const steer = (step, index = 0) => app.dispatch(step(app.actions[index].meta.jobId));
  return { server, app, box, steer, ...server };
}

const reasons = (app) => app.jobs().map(({ reason }) => reason);

test('each step gives false for a job that this store does not have', async () => {
  const { app, box } = setUp();
  const all = () => app.dispatch([[retryJob('x'), cancelJob('x'), discardJob('x')]]);
  assert.deepEqual(await all(), [false, false, false]);
  await close(box);
  assert.deepEqual(await all(), [false, false, false]);
});

test('a job that is cancelled before it is sent is never sent, and does not wait for its turn', async () => {
  const { app, server, send, order, steer } = setUp();
  app.dispatch(watch(order.start, ({ meta }) => cancelJob(meta.jobId)));
  assert.equal((await app.dispatch(order())).type, 'order/abort');
  app.dispatch(send(1));
  const second = app.dispatch(send(2));
  await flush();
  assert.equal(await steer(cancelJob, 3), true);
  assert.deepEqual(
    [(await second).meta.aborted, (await second).payload.name, server.args()],
    [true, 'AbortError', [1]],
  );
});

test('with nothing to undo, a cancel aborts the request in flight', async () => {
  let signal;
  const send = createDurableFlow('send', () =>
    task((context) => ((signal = context.signal), deferred().promise)),
  );
  const app = createApp();
  app.open([send]);
  const run = app.dispatch(send());
  await flush();
  app.dispatch(cancelJob(app.jobs()[0].id));
  assert.deepEqual([(await run).type, signal.aborted], ['send/abort', true]);
});

test('a cancel that waited for the opening comes before the first request', async () => {
  const { app, server, send, box, steer } = setUp();
  app.dispatch(send());
  await flush();
  await close(box);
  app.open([send]);
  assert.equal(await steer(cancelJob), true);
  await flush();
  assert.deepEqual([server.requests.length, app.types().at(-1)], [1, 'send/abort']);
});

for (const [answer, names] of [
  ['answer', ['undo charge', 'undo reserve']],
  ['refuse', ['undo reserve']],
]) {
  test(`a stage in doubt is brought to an answer before the undos: ${answer}`, async () => {
    useClock();
    const { app, server, order, steer } = setUp();
    const run = app.dispatch(order());
    await server.answer();
    await server.refuse(refusal(503));
    assert.equal(await steer(cancelJob), true);
    assert.equal(app.storage.records()[0].cancelled, true);
    await server[answer](answer === 'refuse' ? refusal() : 'paid');
    assert.equal(await steer(cancelJob), false);
    for (let count = 0; count < names.length; count++) await server.answer();
    assert.deepEqual(
      [server.names(), (await run).type],
      [['reserve', 'charge', 'charge', ...names], 'order/abort'],
    );
  });
}

test('a cancel comes too late for a last stage that succeeds and has no undo', async () => {
  const { app, server, order, steer } = setUp();
  const run = app.dispatch(order());
  await server.answer();
  await server.answer();
  assert.equal(await steer(cancelJob), true);
  await server.answer('mailed');
  assert.equal(await run.unwrap(), 'mailed');
});

test('discardJob undoes nothing, and neither it nor cancelJob changes a stored outcome', async () => {
  let saving = Promise.resolve();
  const { app, server, order, send, steer } = setUp({ flush: () => saving });
  app.dispatch(order());
  await server.answer();
  assert.equal(await steer(discardJob), true);
  assert.deepEqual(
    [server.names(), app.types()[1], app.storage.jobKeys()],
    [['reserve', 'charge'], 'order/abort', []],
  );
  saving = deferred().promise;
  app.dispatch(send());
  await server.answer();
  assert.deepEqual([await steer(discardJob, 2), await steer(cancelJob, 2)], [false, false]);
});

test('retryJob ends the wait', async () => {
  const clock = useClock();
  const { app, server, send, steer } = setUp();
  app.dispatch(send());
  await server.refuse(refusal(429));
  assert.equal(await steer(retryJob), true);
  await server.answer();
  assert.deepEqual([server.requests.length, clock.timers()], [2, 0]);
});

test('a failed undo leaves the job stuck, and its retry waits for the job that is running', async () => {
  const { app, server, order, send, steer, box } = setUp();
  const run = app.dispatch(order());
  app.dispatch(send(1));
  app.dispatch(send(2));
  await server.answer();
  await server.answer();
  await server.refuse(refusal(422));
  await server.refuse(refusal(403));
  assert.deepEqual(
    [(await run).type, reasons(app)[0], app.jobs()[0].error.status],
    ['order/suspend', 'undoFailed', 403],
  );
  assert.deepEqual(
    app.errors.map(({ reason, cause }) => [reason, cause.status]),
    [['undoFailed', 403]],
  );

  await close(box);
  const next = createApp({ storage: app.storage });
  next.open([order, send]);
  await flush();
  assert.deepEqual(
    [next.types()[0], next.types()[3], reasons(next)[0], next.errors.length],
    ['order/start', 'order/suspend', 'undoFailed', 1],
  );
  assert.equal(await steer((id) => () => next.dispatch(retryJob(id))), true);
  await flush();
  assert.equal(server.names().at(-1), 'send');
  for (let count = 0; count < 4; count++) await server.answer();
  assert.deepEqual(server.names().slice(-4), ['send', 'undo charge', 'undo reserve', 'send']);
  assert.equal(next.actions.find(({ error }) => error).payload.status, 422);
});

test('a result that cannot be stored leaves the job stuck, names its path, and is printed without onError', async () => {
  const lines = captureConsole();
  const { send, answer } = createServer();
  const app = createApp({ onError: undefined });
  app.open([send]);
  app.dispatch(send());
  await answer({ items: [{ at: new Date() }] });
  await app.dispatch(idle());
  assert.match(app.jobs()[0].error.message, /send: results\.run\.items\[0\]\.at/);
  assert.deepEqual([lines.length, app.storage.records()[0].stuck.reason], [1, 'unstorable']);
  assert.equal(await app.dispatch(discardJob(app.jobs()[0].id)), true);
  assert.deepEqual(
    [app.types().slice(1), app.jobs()],
    [['send/suspend', 'send/start', 'send/abort'], []],
  );
});

test('maxAge counts from the first try, and retryJob goes on whatever the age', async () => {
  const clock = useClock();
  const server = createServer();
  const send = createDurableFlow('send', server.call('send'), { maxAge: 100 });
  const app = createApp();
  app.open([send], { delay: 200 });
  app.dispatch(send(1));
  app.dispatch(send(2));
  await server.refuse(refusal(500));
  await clock.tick(200);
  assert.deepEqual(
    [reasons(app), server.args()],
    [
      ['expired', undefined],
      [1, 2],
    ],
  );
  await app.dispatch(retryJob(app.jobs()[0].id));
  await clock.tick(1000);
  await server.answer();
  await server.answer();
  assert.deepEqual([server.args(), app.jobs()], [[1, 2, 1], []]);
});

test('a job whose flow is gone, has another version or has other stages is kept until that flow is back', async () => {
  const { app, server, order, box } = setUp();
  app.dispatch(order());
  await server.answer('seat');
  await close(box);
  const before = new Map(app.storage.items);
  const run = server.call('other');
  const newer = createDurableFlow('order', run, { version: 2 });
  for (const flows of [
    [],
    [newer],
    [createDurableFlow('order', stages().add('charge', { run }))],
  ]) {
    const next = createApp({ storage: app.storage });
    const opened = next.open(flows);
    await next.dispatch(idle());
    await next.dispatch(retryJob(next.jobs()[0].id));
    await next.dispatch(idle());
    assert.deepEqual([reasons(next), next.types(), next.errors.length], [['unknown'], [], 1]);
    await close(opened);
  }
  assert.deepEqual(app.storage.items, before);
  app.open([newer, order]);
  await flush();
  assert.deepEqual(server.names(), ['reserve', 'charge', 'charge']);
});

test('a damaged record, or one in a newer format, is left as it is and holds up nothing', async () => {
  const { app, server, send, box } = setUp();
  app.dispatch(send('good'));
  await close(box);
  const [good] = app.storage.records();
  const stage = (state) => ({ name: 'run', state, since: 1 });
  const damaged = ['{"format":1,', '', 'null', '7', '[]'].concat(
    [
      { format: 2 },
      { stages: null },
      { stages: [null] },
      { order: 'x' },
      { flow: 5 },
      { outcome: 'success' },
      { outcome: 'maybe' },
      { stages: [stage('undoing')] },
      { stages: [stage('begun'), stage('done')] },
      { stuck: { reason: 'bored' } },
    ].map((change) => JSON.stringify({ ...good, ...change })),
  );
  damaged.forEach((text, index) =>
    app.storage.items.set(`redux-orchestra/outbox//bad${index}`, text),
  );
  app.open([send]);
  await server.answer();
  assert.deepEqual(await app.dispatch([[retryJob('bad5'), cancelJob('bad5')]]), [true, false]);
  await app.dispatch(idle());
  assert.deepEqual(
    reasons(app),
    damaged.map(() => 'unreadable'),
  );
  assert.deepEqual(
    app.storage.jobKeys().map((key) => app.storage.items.get(key)),
    damaged,
  );
  assert.deepEqual([server.args(), app.errors.length], [['good'], damaged.length]);
  assert.equal(await app.dispatch(discardJob('bad5')), true);
  assert.deepEqual(
    [app.jobs().length, app.storage.jobKeys().length],
    [damaged.length - 1, damaged.length - 1],
  );
});

test('an item that Android cannot read back is stuck, and does not keep the outbox shut', async () => {
  const app = createApp();
  app.storage.items.set('redux-orchestra/outbox//huge', '{}');
  app.storage.before = (_, key) =>
    /huge/.test(key) && Promise.reject(new Error('Row too big to fit into CursorWindow'));
  app.open([]);
  await app.dispatch(idle());
  assert.deepEqual(reasons(app), ['unreadable']);
});

test('cancelJob takes an expired stage for refused, and undoes the finished ones', async () => {
  const clock = useClock();
  const server = createServer();
  const list = stages()
    .add('reserve', { run: server.call('reserve'), undo: server.call('release') })
    .add('charge', { run: server.call('charge') });
  const order = createDurableFlow('order', list, { maxAge: 100 });
  const app = createApp();
  app.open([order], { delay: 200 });
  app.dispatch(order());
  await server.answer();
  await server.refuse(refusal(500));
  await clock.tick(200);
  assert.deepEqual(reasons(app), ['expired']);
  assert.equal(await app.dispatch(cancelJob(app.jobs()[0].id)), true);
  await server.answer();
  assert.deepEqual(
    [server.names(), app.types().at(-1), app.storage.jobKeys()],
    [['reserve', 'charge', 'release'], 'order/abort', []],
  );
});

test('a refusal counts if its try began within maxAge, and ended after it', async () => {
  const clock = useClock();
  const cases = [
    [undefined, ['held']],
    [async () => (await flush(), 'fail'), []],
  ];
  for (const [decide, expected] of cases) {
    const server = createServer();
    const send = createDurableFlow('send', server.call('send'), { maxAge: 100, decide });
    const app = createApp();
    app.open([send]);
    const run = app.dispatch(send());
    await flush();
    await clock.tick(200);
    await server.refuse(refusal(422));
    await flush();
    assert.deepEqual([(await run).payload?.status, reasons(app)], [422, expected]);
  }
});

test('discarding a job whose flow is unknown dispatches no action', async () => {
  const { app, send, box } = setUp();
  await app.dispatch([send.enqueue(1), send.enqueue(2)]);
  await close(box);
  const next = createApp({ storage: app.storage });
  next.open([]);
  await flush();
  await next.dispatch([discardJob(next.jobs()[0].id), discardJobs()]);
  assert.deepEqual([next.types(), next.jobs(), app.storage.jobKeys()], [[], [], []]);
});

test.run();
