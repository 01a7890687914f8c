import assert from 'node:assert/strict';
import {
  cancel,
  idle,
  latest,
  selectStatus,
  shield,
  task,
  timeout,
  transaction,
} from 'redux-orchestra';
import { createDurableFlow, stages } from 'redux-orchestra/durable';
import {
  act,
  captureConsole,
  deferred,
  rejectionOf,
  throwing,
  useClock,
  watch,
} from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { close, createApp, createServer, failRefusals, refusal } from './app.js';

const test = suite('durable jobs');

function setUp(options, appOptions) {
  const server = createServer();
  const app = createApp(appOptions);
  return { server, app, ...server, box: app.open([server.send, server.order], options) };
}

test('a job starts at once, is stored before it is sent, and is removed after its success', async () => {
  const { app, server, send } = setUp();
  const writing = deferred();
  app.storage.before = (operation, key) => key?.includes('/outbox/') && writing.promise;
  const arg = { text: 'Hello', gone: undefined };
  const run = app.dispatch(send(arg));
  arg.text = 'Changed';
  assert.deepEqual(app.types(), ['send/start']);
  assert.equal(selectStatus(app.getState(), send).phase, 'pending');
  await flush();
  assert.deepEqual([server.requests, app.jobs()], [[], []]);

  writing.resolve();
  await flush();
  const { jobId } = app.actions[0].meta;
  assert.deepEqual(app.jobs(), [
    {
      id: jobId,
      flow: 'send',
      arg: { text: 'Hello' },
      phase: 'running',
      stage: 'run',
      attempt: 1,
      mayBeSent: true,
      isCancelled: false,
    },
  ]);
  assert.match(server.requests[0].idempotencyKey, /^[a-z0-9]{30,}-0$/);
  await server.answer({ id: 7 });
  assert.equal(await run, app.actions[1]);
  assert.ok(send.success.match(app.actions[1]));
  assert.deepEqual([await run.unwrap(), app.actions[1].meta.jobId], [{ id: 7 }, jobId]);
  assert.deepEqual([app.storage.jobKeys(), app.jobs()], [[], []]);
  assert.equal(selectStatus(app.getState(), send).phase, 'success');
});

test('a refusal undoes the finished stages, newest first, and then fails with the original', async () => {
  const { app, server, order } = setUp();
  const run = app.dispatch(order('cart'));
  const error = refusal(422);
  await server.answer('seat');
  await server.answer('paid');
  await server.refuse(error);
  assert.deepEqual([app.jobs()[0].phase, app.jobs()[0].stage], ['undoing', 'charge']);
  await server.answer(new Map());
  assert.deepEqual(app.types(), ['order/start']);
  await server.answer();
  assert.deepEqual(server.names(), ['reserve', 'charge', 'mail', 'undo charge', 'undo reserve']);
  assert.deepEqual(
    server.requests.slice(3).map(({ results }) => results),
    [{ reserve: 'seat', charge: 'paid' }, { reserve: 'seat' }],
  );
  assert.equal(await rejectionOf(run.unwrap()), error);
  assert.deepEqual(
    [(await run).type, (await run).payload.status, app.errors],
    ['order/error', 422, [error]],
  );
});

test('another store resumes the jobs oldest first, at the stage that has no result', async () => {
  const { app, server, box, order, send } = setUp();
  const run = app.dispatch([order('cart'), act('next')]);
  const direct = app.dispatch(send('hi'));
  await server.answer('seat');
  await close(box);
  assert.equal((await rejectionOf(run)).name, 'AbortError');
  assert.equal(await direct, app.actions.at(-1));
  assert.deepEqual(app.types().slice(2), ['order/suspend', 'send/suspend']);
  assert.deepEqual([selectStatus(app.getState(), order).phase, app.jobs()], ['idle', []]);

  const next = createApp({ storage: app.storage });
  next.open([order, send], { decide: failRefusals });
  const quiet = watch(next.dispatch(idle()));
  await flush();
  assert.deepEqual(
    next.actions.map(({ type, meta }) => [type, meta.resumed, meta.arg]),
    [
      ['order/start', true, 'cart'],
      ['send/start', true, 'hi'],
    ],
  );
  assert.deepEqual(
    next.jobs().map(({ phase }) => phase),
    ['running', 'waiting'],
  );
  assert.equal(server.requests[2].idempotencyKey, server.requests[1].idempotencyKey);
  await server.answer('paid');
  await server.answer('mailed');
  assert.equal(quiet.state, 'pending');
  const error = refusal();
  await server.refuse(error);
  assert.deepEqual(server.names(), ['reserve', 'charge', 'charge', 'mail', 'send']);
  assert.deepEqual([quiet.state, next.errors], ['fulfilled', [error]]);
});

test('aborting the caller only stops its waiting, whatever is around it', async () => {
  const { app, server, send } = setUp();
  const run = app.dispatch(send(1));
  run.abort();
  assert.equal((await run).type, 'send/suspend');
  assert.equal((await rejectionOf(run.unwrap())).name, 'AbortError');
  const failed = app.dispatch(transaction([[send(2), () => Promise.reject(refusal())]]));
  await rejectionOf(failed);
  app.dispatch(shield(send(3)));
  for (let count = 0; count < 3; count++) await server.answer();
  assert.deepEqual(server.args(), [1, 2, 3]);
  assert.deepEqual(app.types().slice(3), Array(3).fill('send/success'));
});

test('a temporary error is retried with backoff while its queue waits, and other queues go on', async () => {
  const clock = useClock();
  const server = createServer();
  const send = createDurableFlow('send', server.call('send'), { queue: (arg) => arg[0] });
  const app = createApp();
  app.open([send]);
  app.dispatch([[send('a1'), send('a2')]]);
  for (const longest of [1000, 2000, 4000, 8000, 16_000, 32_000, 60_000, 60_000]) {
    await server.refuse(refusal(503));
    const before = server.requests.length;
    assert.deepEqual(
      [app.jobs()[0].phase, app.jobs()[0].attempt, app.jobs()[0].error.status],
      ['retrying', before, 503],
    );
    await clock.tick(longest / 2 - 1);
    assert.equal(server.requests.length, before);
    await clock.tick(longest / 2 + 1);
    assert.equal(server.requests.length, before + 1);
  }
  app.dispatch(send('b1'));
  await flush();
  assert.deepEqual([...new Set(server.args())], ['a1', 'b1']);
  assert.deepEqual(
    app.errors.map(({ reason }) => reason),
    ['failing'],
  );
});

test('a 409 is retried five times, but only for a stage that was sent before', async () => {
  const clock = useClock();
  const { app, server, send } = setUp({ delay: 1 });
  app.dispatch(send('first'));
  app.dispatch(send('second'));
  await server.refuse(refusal(409));
  for (const status of [500, 409, 409, 409, 409, 409, 409]) {
    await server.refuse(refusal(status));
    await clock.tick(1);
  }
  assert.deepEqual(server.args(), ['first', ...Array(7).fill('second')]);
  assert.deepEqual(
    app.jobs().map(({ reason }) => reason),
    ['held', 'held'],
  );
});

test('a stage that times out, or is aborted on its own, is retried', async () => {
  const clock = useClock();
  const server = createServer();
  const send = createDurableFlow('send', (...args) =>
    latest(
      'k',
      timeout(
        50,
        task(() => server.call('send')(...args)),
      ),
    ),
  );
  const app = createApp();
  app.open([send], { delay: async (attempt) => attempt * 10 });
  app.dispatch(send());
  await clock.tick(60);
  app.dispatch(cancel('k'));
  await clock.tick(20);
  assert.deepEqual([server.requests.length, app.types()], [3, ['send/start']]);
});

test('if delay throws, the outbox fails and the job is kept', async () => {
  const bug = new Error('Bug');
  const { app, server, send, box } = setUp({ delay: throwing(bug) });
  app.dispatch(send());
  await server.refuse(refusal(500));
  assert.equal(await rejectionOf(box), bug);
  assert.deepEqual(
    [app.types(), app.storage.jobKeys().length, server.requests.length],
    [['send/start', 'send/suspend'], 1, 1],
  );
});

test('flush stands between the end action and the removal, and the queue waits for it', async () => {
  const saving = deferred();
  const { app, server, send, box } = setUp({ flush: saving.step });
  app.dispatch(send(1));
  app.dispatch(send(2));
  await server.answer();
  assert.deepEqual(
    [app.types().at(-1), app.storage.records()[0].outcome, server.args()],
    ['send/success', 'success', [1]],
  );
  saving.reject(new Error('Disk'));
  assert.equal((await rejectionOf(box)).message, 'Disk');

  app.open([send]);
  await flush();
  assert.deepEqual(app.types().slice(3), [
    'send/suspend',
    'send/start',
    'send/start',
    'send/success',
  ]);
  assert.deepEqual(server.args(), [1, 2]);
});

test('a reducer that throws on an end action is reported, and changes no outcome', async () => {
  const bug = new Error('Reducer');
  const { app, server, send } = setUp(
    {},
    {
      onAction: ({ type }) => {
        if (type === 'send/success') throw bug;
      },
    },
  );
  const run = app.dispatch(send());
  await server.answer('ok');
  assert.deepEqual([await run.unwrap(), app.errors, app.storage.jobKeys()], ['ok', [bug], []]);
  assert.equal(selectStatus(app.getState(), send).phase, 'success');
});

test('a reducer that throws on start refuses a new job, but not a stored one', async () => {
  const { app, server, send, box } = setUp();
  app.dispatch(send('stored'));
  await close(box);
  const bug = new Error('Reducer');
  const next = createApp({
    storage: app.storage,
    onAction: ({ type }) => {
      if (type === 'send/start') throw bug;
    },
  });
  next.open([send]);
  assert.equal(await rejectionOf(next.dispatch(send('new')).unwrap()), bug);
  await server.answer();
  assert.deepEqual(
    [server.args(), next.types().at(-1), next.errors],
    [['stored'], 'send/success', [bug, bug]],
  );
});

test('what a stage or a reducer changes does not reach the job', async () => {
  const seen = [];
  const run = async (arg, { results }) => {
    seen.push(JSON.stringify([arg, results]));
    arg.count++;
    if (results.a) results.a.count++;
    return { count: 0 };
  };
  const flow = createDurableFlow(
    'f',
    stages().add('a', { run }).add('b', { run }).add('c', { run }),
  );
  const app = createApp({ onAction: ({ meta }) => meta.arg.count++ });
  app.open([flow]);
  await app.dispatch(flow({ count: 0 }));
  assert.doesNotMatch(seen.join(), /[1-9]/);
  assert.equal(seen.length, 3);
});

for (const [how, wrap] of Object.entries({
  'as its step': (step) => step,
  "as a task's child": (step) => task(({ dispatch }) => dispatch(step)),
  'behind a thunk': (step) => (dispatch) => dispatch(step),
})) {
  test(`a durable flow inside a stage, ${how}, fails that stage`, async () => {
    captureConsole();
    const { send, requests } = createServer();
    const outer = createDurableFlow('outer', () => wrap(send()));
    const app = createApp();
    app.open([send, outer], { decide: () => 'fail' });
    assert.match(
      (await rejectionOf(app.dispatch(outer()).unwrap())).message,
      /send is a durable flow inside a stage/,
    );
    await flush();
    assert.deepEqual([requests, app.storage.jobKeys()], [[], []]);
  });
}

test('without onError, retries and a refusal that decide has asked for print nothing', async () => {
  const lines = captureConsole();
  const clock = useClock();
  const { app, server, send } = setUp({ delay: 1, decide: failRefusals }, { onError: undefined });
  app.dispatch(send()).abort();
  await server.refuse(new TypeError('Failed to fetch'));
  await clock.tick(1);
  await server.refuse(refusal());
  assert.deepEqual([app.types().at(-1), lines], ['send/error', []]);
});

test.run();
