import assert from 'node:assert/strict';
import { cancelJob, cancelJobs, createDurableFlow, retryJob } from 'redux-orchestra/durable';
import { flush, suite } from '../harness/suite.js';
import { close, createApp, createServer, createTabs, localId, refusal, settle } from './app.js';

const test = suite('merged jobs');

const concat = (older, newer) => [...older, ...newer];

function setUp(options) {
  const server = createServer();
  const decide = (_, { status }) => (status === 412 ? 'hold' : undefined);
  const rows = createDurableFlow('rows', server.call('rows'), {
    merge: concat,
    decide,
    ...options,
  });
  const tabs = createTabs([rows, server.send]);
  const app = tabs.openTab();
  const sendAll = (...values) => values.map((value) => app.dispatch(rows([value])));
  return { ...server, ...tabs, server, rows, app, sendAll };
}

const ends = (app) =>
  app.actions
    .filter(({ type }) => /success$|error|abort/.test(type))
    .map(({ type, meta }) => `${meta.arg} ${type.split('/')[1]}`);

test('neighbours go out as one request, and each job keeps its argument, caller and actions', async () => {
  const { app, server, sendAll, storage } = setUp();
  const runs = sendAll(1, 2, 3);
  await flush();
  assert.deepEqual(
    app.jobs().map(({ arg, mergedArg, phase, mayBeSent }) => [arg, mergedArg, phase, mayBeSent]),
    [1, 2, 3].map((n) => [[n], [1, 2, 3], 'running', true]),
  );
  await server.answer('ok');
  assert.deepEqual(await Promise.all(runs.map((run) => run.unwrap())), ['ok', 'ok', 'ok']);
  assert.deepEqual(
    [server.args(), ends(app), storage.jobKeys()],
    [[[1, 2, 3]], ['1 success', '2 success', '3 success'], []],
  );
});

test("merging stops at undefined, at another flow, at another tab's job, and at a job that has begun", async () => {
  const { app, server, rows, send, sendAll, openTab } = setUp({
    merge: (a, b) => (a.length < 2 ? concat(a, b) : undefined),
  });
  sendAll(0);
  await flush();
  sendAll(1, 2, 3);
  await app.dispatch([send.enqueue('x'), rows.enqueue([4])]);
  await openTab().dispatch(rows.enqueue([5]));
  for (let count = 0; count < 6; count++) await server.answer().then(settle);
  assert.deepEqual(server.args(), [[0], [1, 2], [3], 'x', [4], [5]]);
});

test('jobs that are made in a pause are merged when it ends, and a group in a pause takes no more', async () => {
  const { app, server, rows } = setUp();
  app.pause();
  await app.dispatch([rows.enqueue([1]), rows.enqueue([2])]);
  app.pause(false);
  await server.refuse(refusal(503));
  app.pause();
  await app.dispatch(rows.enqueue([3]));
  app.pause(false);
  await server.answer();
  assert.deepEqual(server.args(), [[1, 2], [1, 2], [3]]);
});

for (const how of ['kill', 'freeze']) {
  test(`after a tab's ${how}, one tab takes over its whole group, and repeats the same request`, async () => {
    const { app, server, sendAll, openTab, storage } = setUp();
    const others = [openTab(), openTab()];
    app.pause();
    sendAll(1, 2, 3);
    await settle();
    app.pause(false);
    await settle();
    app.tab[how]();
    await settle();
    await server.answer();
    await settle();
    const [first, second] = server.requests;
    assert.deepEqual(
      [server.requests.length, second.arg, second.idempotencyKey],
      [2, [1, 2, 3], first.idempotencyKey],
    );
    assert.deepEqual(
      [others.map((tab) => ends(tab).length).sort(), storage.jobKeys()],
      [[0, 3], []],
    );
  });
}

test('after a 4xx the first half goes under a new key, but a 409 holds all of a group', async () => {
  const { app, server, sendAll } = setUp();
  sendAll(1, 2, 3, 4, 5, 6);
  await server.refuse(refusal(422));
  assert.deepEqual(
    app.jobs().map(({ phase, mergedArg, mayBeSent }) => [phase, mergedArg, mayBeSent]),
    [
      ...Array(3).fill(['running', [1, 2, 3], true]),
      ...Array(3).fill(['waiting', undefined, false]),
    ],
  );
  sendAll(7);
  await server.answer();
  await server.refuse(refusal(409));
  assert.deepEqual(
    [server.args(), app.jobs().map(({ reason }) => reason)],
    [
      [[1, 2, 3, 4, 5, 6], [1, 2, 3], [4, 5, 6], [7]],
      ['held', 'held', 'held', undefined],
    ],
  );
  assert.equal(new Set(server.requests.map(({ idempotencyKey }) => idempotencyKey)).size, 4);
});

test('one bad job among 1,000 costs at most 25 requests, wherever it is', async () => {
  const values = Array.from({ length: 1000 }, (_, index) => index);
  for (const bad of [0, 1, 511, 998, 999]) {
    const sent = [];
    const save = async (arg) => (sent.push(arg), arg.includes(bad) ? { error: refusal(422) } : {});
    const rows = createDurableFlow('rows', save, { merge: concat });
    const app = createApp();
    app.open([rows]);
    await Promise.all(values.map((value) => app.dispatch(rows([value]))));
    assert.ok(sent.length <= 25, `${sent.length} requests`);
    assert.deepEqual(
      [sent.filter((arg) => !arg.includes(bad)).flat(), app.jobs().map(({ arg }) => arg)],
      [values.filter((value) => value !== bad), [[bad]]],
    );
  }
});

test('groups keep their halved size until the queue is empty', async () => {
  const { server, sendAll } = setUp();
  sendAll(1, 2, 3, 4);
  await server.refuse(refusal(413));
  sendAll(5);
  for (let count = 0; count < 3; count++) await server.answer();
  sendAll(6, 7, 8);
  await flush();
  assert.deepEqual(server.args().slice(1), [[1, 2], [3, 4], [5], [6, 7, 8]]);
});

test('merging stops before the joint argument passes 500,000 characters', async () => {
  const sizesWith = async (merge) => {
    const { server, sendAll } = setUp({ merge });
    sendAll(...Array(6).fill('x'.repeat(100_000)));
    for (let count = 0; count < 3; count++) await server.answer();
    return server.args().map(({ length }) => length);
  };
  assert.deepEqual(await sizesWith(concat), [4, 2]);
  assert.deepEqual(await sizesWith((_, newer) => newer), [1]);
  assert.deepEqual(await sizesWith((older, newer) => [...older, ...newer, ...newer]), [3, 3, 3]);
});

test('a group is held and steered as one, and a new argument replaces the joint one', async () => {
  const { app, server, sendAll, openTab, storage } = setUp();
  sendAll(1, 2, 3);
  await server.refuse(refusal(412));
  await close(app.box);
  const next = openTab();
  await settle();
  assert.deepEqual(
    next.jobs().map(({ reason, error }) => [reason, error.status]),
    Array(3).fill(['held', 412]),
  );
  assert.equal(await next.dispatch(retryJob(next.jobs()[2].id, { arg: [9] })), true);
  await server.answer();
  assert.deepEqual(
    [server.args(), ends(next), storage.jobKeys()],
    [[[1, 2, 3], [9]], ['2 abort', '3 abort', '9 success'], []],
  );
});

test('cancelling one job of a group cancels all, and each counts once', async () => {
  const { app, sendAll } = setUp();
  sendAll(1, 2);
  await flush();
  assert.equal(await app.dispatch(cancelJob(app.jobs()[1].id, { ifUnsent: true })), false);
  assert.equal(await app.dispatch(cancelJob(app.jobs()[1].id)), true);
  sendAll(3, 4);
  await flush();
  assert.equal(await app.dispatch(cancelJobs()), 2);
  await flush();
  assert.deepEqual(ends(app), ['1 abort', '2 abort', '3 abort', '4 abort']);
});

test('serverId is asked for each job of a group, which then takes no new argument', async () => {
  const [a, b] = [localId('a'), localId('b')];
  const { app, server, send, sendAll } = setUp({
    creates: ([id]) => id,
    serverId: (ids, [id]) => ids[id],
  });
  sendAll(a, b);
  app.dispatch(send([b, a]));
  await server.refuse(refusal(412));
  assert.equal(await app.dispatch(retryJob(app.jobs()[0].id, { arg: [a] })), false);
  await app.dispatch(retryJob(app.jobs()[1].id));
  await server.answer({ [a]: 1, [b]: 2 });
  assert.deepEqual(server.args().at(-1), [2, 1]);
});

for (const [how, merge] of Object.entries({
  throws: () => assert.fail('Bug'),
  'gives what cannot be stored': () => new Map(),
})) {
  test(`a merge that ${how} is reported, and the jobs are sent apart`, async () => {
    const { app, server, sendAll } = setUp({ merge });
    sendAll(1, 2);
    await server.answer();
    assert.deepEqual([server.args(), app.errors.length], [[[1], [2]], 1]);
  });
}

test('a merge that throws ends the group there', async () => {
  const merge = (older, newer) => (newer[0] === 3 ? assert.fail('Bug') : concat(older, newer));
  const { app, server, sendAll } = setUp({ merge });
  sendAll(1, 2, 3, 4);
  await server.answer();
  assert.deepEqual(
    [server.args(), app.errors.length],
    [
      [
        [1, 2],
        [3, 4],
      ],
      1,
    ],
  );
});

test('with no room for the joint argument, the jobs are sent apart', async () => {
  const { app, server, sendAll, storage } = setUp();
  storage.before = (operation, _, text) => {
    if (operation === 'set' && text.includes('"group"'))
      throw new DOMException('', 'QuotaExceededError');
  };
  sendAll(1, 2);
  await server.answer();
  await server.answer();
  assert.deepEqual(
    [server.args(), ends(app), app.errors],
    [[[1], [2]], ['1 success', '2 success'], []],
  );
});

test('jobs that were stored before their flow had merge are sent alone', async () => {
  const server = createServer();
  const app = createApp();
  const box = app.open([server.send], { paused: () => true });
  await app.dispatch([server.send.enqueue([1]), server.send.enqueue([2])]);
  await close(box);
  const send = createDurableFlow('send', server.call('send'), { merge: concat });
  app.open([send]);
  await app.dispatch([send.enqueue([3]), send.enqueue([4])]);
  await server.answer();
  await server.answer();
  assert.deepEqual(server.args(), [[1], [2], [3, 4]]);
});

test.run();
