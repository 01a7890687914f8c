import assert from 'node:assert/strict';
import {
  cancelJob,
  cancelJobs,
  createDurableFlow,
  discardJobs,
  outbox,
  retryJob,
  selectJobs,
  selectPending,
  stages,
} from 'redux-orchestra/durable';
import { message } from '../harness/mode.js';
import { rejectionOf } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { close, createApp, createServer } from './app.js';

const test = suite('bad input to the outbox');

const run = async () => {};
const flow = createDurableFlow('f', run);
const items = { getItem() {}, setItem() {}, removeItem() {} };

for (const [make, pattern] of [
  [() => createDurableFlow(5, run), /createDurableFlow: name must/],
  [() => createDurableFlow('f', stages()), /createDurableFlow: run must/],
  [() => createDurableFlow('f', run, { version: '2' }), /options.version must/],
  [() => createDurableFlow('f', run, { queue: 5 }), /options.queue must/],
  [() => createDurableFlow('f', run, { maxAge: NaN }), /options.maxAge must/],
  [() => stages().add('a', { run }).add('a', { run }), /stages: name must/],
  [() => stages().add('a', { undo: run }), /stages: a.run must/],
  [() => stages().add('a', { run, rollback: run }), /a key of stages: a must/],
  [() => outbox({}), /options.flows must/],
  [() => outbox({ flows: [flow()] }), /options.flows\[0\] must be a durable flow/],
  [
    () => outbox({ flows: [flow, createDurableFlow('f', run)] }),
    /options.flows\[1\] must be the only/,
  ],
  [() => outbox({ flows: [], storage: items }), /options.storage must be a storage that can list/],
  [() => outbox({ flows: [], storage: null }), /options.storage.getItem must/],
  [
    () => outbox({ flows: [], isTemporary: () => true }),
    /a key of outbox: options must.*isTemporary/,
  ],
  [() => outbox({ flows: [], limit: 0 }), /options.limit must/],
  ...['decide', 'creates', 'serverId', 'merge', 'timeout'].map((name) => [
    () => createDurableFlow('f', run, { [name]: 'yes' }),
    new RegExp(`createDurableFlow: options.${name} must`),
  ]),
  [() => createDurableFlow('f', run, { serverId: run }), /options.creates must.*serverId replaces/],
  ...Object.entries({ decide: 1, paused: true, timeout: 0, concurrency: 1.5 }).map(
    ([name, value]) => [
      () => outbox({ flows: [], [name]: value }),
      new RegExp(`outbox: options.${name} must`),
    ],
  ),
  [() => retryJob('x', { args: 1 }), /a key of retryJob: options must/],
  [() => cancelJob('x', { ifUnsent: 'yes' }), /cancelJob: options.ifUnsent must/],
  [() => cancelJobs(flow.typePrefix), /cancelJobs: filter must/],
  [() => ['a'].map(cancelJob), /cancelJob: options must/],
  [() => selectPending({ outbox: { list: {} } }, 'f'), /selectPending: flow must/],
  [() => cancelJob({ id: 'x' }), /cancelJob: id must/],
  [() => selectJobs({}), /state.outbox must.*Mount outboxReducer/],
]) {
  test(`${pattern}`, () => assert.throws(make, message(pattern)));
}

test('a value that cannot be stored gets start and error, with its path, and nothing is sent', async () => {
  const { send, requests } = createServer();
  const app = createApp();
  app.open([send]);
  const circle = {};
  circle.self = circle;
  for (const [arg, pattern] of [
    [{ a: [1, new Date()] }, /send: arg.a\[1\] must be JSON data/],
    [[undefined], /send: arg\[0\] must/],
    [{ n: NaN }, /send: arg.n must/],
    [{ n: 1n }, /send: arg.n must/],
    [{ done() {} }, /send: arg.done must/],
    [circle, /send: arg.self must.*contains itself/],
    [{ file: new Blob([]) }, /send: arg.file must.*default storage/],
  ]) {
    assert.match((await rejectionOf(app.dispatch(send(arg)).unwrap())).message, message(pattern));
    assert.deepEqual(app.types().slice(-2), ['send/start', 'send/error']);
  }
  await flush();
  assert.deepEqual([requests, app.storage.items.size], [[], 0]);
});

const nested = (levels) => JSON.parse('['.repeat(levels) + ']'.repeat(levels));

test('an argument may be nested 100 levels deep, and a deeper one takes no other job with it', async () => {
  const { send, answer, args } = createServer();
  const app = createApp();
  app.open([send]);
  for (const levels of [101, 1500, 100_000]) {
    const refused = app.dispatch(send(nested(levels)));
    assert.equal(app.types().at(-1), 'send/error');
    assert.match((await refused).payload.message, /send: arg is nested more than 100 levels/);
  }
  app.dispatch(send(nested(100)));
  await answer();
  assert.deepEqual([args(), app.types().at(-1)], [[nested(100)], 'send/success']);
});

test('a deeper result, error or new argument leaves a record that opens again', async () => {
  const { send, answer, refuse } = createServer();
  const app = createApp();
  const box = app.open([send], { decide: () => 'hold' });
  const [, id] = await app.dispatch([[send.enqueue(1), send.enqueue(2)]]);
  await answer(nested(101));
  await refuse({ status: 422, body: nested(1500) });
  const error = await rejectionOf(app.dispatch(retryJob(id, { arg: nested(101) })));
  assert.match(error.message, /retryJob: options.arg is nested more/);
  await close(box);
  app.open([send]);
  await flush();
  assert.deepEqual(
    app.jobs().map(({ reason, error }) => [reason, error.status]),
    [
      ['unstorable', undefined],
      ['held', 422],
    ],
  );
});

test('what an earlier release has stored opens up to 500 levels, and beyond that is one unreadable job', async () => {
  const { send, answer, args } = createServer();
  const app = createApp();
  for (const order of [500, 501, 1500]) {
    const record = { format: 1, flow: 'send', version: 1, queue: '', order, stages: [] };
    const text = JSON.stringify({ ...record, arg: nested(order) });
    app.storage.items.set(`redux-orchestra/outbox//deep${order}`, text);
  }
  app.open([send]);
  await answer();
  assert.deepEqual(
    [JSON.stringify(args()), app.jobs().map(({ reason }) => reason)],
    [JSON.stringify([nested(500)]), ['unreadable', 'unreadable']],
  );
  assert.deepEqual([await app.dispatch(discardJobs()), app.storage.jobKeys()], [2, []]);
});

test('a job needs an open outbox that lists its flow', async () => {
  const app = createApp();
  assert.match(
    (await app.dispatch(flow())).payload.message,
    /f needs an open outbox that lists it/,
  );
  app.open([]);
  assert.match(
    (await app.dispatch(flow())).payload.message,
    /f needs an open outbox that lists it/,
  );
});

test('without IndexedDB, the outbox says what to pass', async () => {
  assert.match(
    (await rejectionOf(createApp().open([], { storage: undefined }))).message,
    /Pass options.storage/,
  );
});

test('a missing owner gets a TypeError that says what to pass, in production too', () => {
  for (const more of [{}, { owner: undefined }, { owner: null }, { owner: NaN }, { owner: {} }]) {
    assert.throws(() => outbox({ flows: [], ...more }), {
      name: 'TypeError',
      message: /outbox: options.owner must.*user's id.*without users passes ''/,
    });
  }
});

test.run();
