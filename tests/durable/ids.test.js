import assert from 'node:assert/strict';
import { idle, selectStatus } from 'redux-orchestra';
import {
  cancelJob,
  createDurableFlow,
  discardJob,
  discardJobs,
  retryJob,
} from 'redux-orchestra/durable';
import { message } from '../harness/mode.js';
import { rejectionOf } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import {
  close,
  createServer,
  createTabs,
  failRefusals,
  localId,
  refusal,
  settle,
  SPARE,
  WRITER,
} from './app.js';

const test = suite('jobs that need the id of another');

const [P, Q] = [localId('p'), localId('q')];
const ID_KEY = `redux-orchestra/ids//${P}`;

function setUp(createOptions, useOptions) {
  const server = createServer();
  const create = createDurableFlow('create', server.call('create'), {
    creates: ({ id }) => id,
    serverId: ({ id }) => id,
    queue: ({ id }) => `create ${id}`,
    ...createOptions,
  });
  const use = createDurableFlow('use', server.call('use'), useOptions);
  const tabs = createTabs([create, use], { decide: failRefusals });
  return { ...server, ...tabs, server, create, use, app: tabs.openTab() };
}

test("a job waits for the id, holds up its queue, and gets the server's id wherever it has the local one", async () => {
  const { app, server, create, use } = setUp({}, { key: ({ id }) => id ?? '' });
  const argWith = (id) =>
    JSON.parse(
      `{ "id": ${JSON.stringify(id)}, "__proto__": [{ "${id}": "/p/${id}?x" }], "other": "x${P.slice(1)}" }`,
    );
  app.dispatch(create({ id: P }));
  const run = app.dispatch(use(argWith(P)));
  app.dispatch(use({}));
  await flush();
  assert.deepEqual([server.names(), app.jobs()[1].phase], [['create'], 'waiting']);
  const seen = [];
  app.subscribe(() =>
    seen.push([app.types().includes('create/success'), app.pending(use)[0]?.arg.id]),
  );
  await server.answer({ id: 7 });
  assert.ok(seen.every(([isCreated, id]) => id === (isCreated ? 7 : P)));
  await server.answer();
  assert.deepEqual([server.args()[1], (await run).meta.arg], [argWith(7), argWith(7)]);
  assert.ok(Object.hasOwn(server.args()[1], '__proto__'));
  assert.equal(selectStatus(app.getState(), `use/${P}`).phase, 'success');
});

test('an id serves a job that is made later: here from its start action, in another tab, and after a reload', async () => {
  const { app, server, create, use, openTab } = setUp();
  const other = openTab();
  app.dispatch(create({ id: P }));
  await server.answer({ id: 'seven' });
  for (const tab of [app, other, openTab()]) {
    tab.dispatch(use(P));
    await settle();
    await server.answer();
  }
  assert.deepEqual(
    [app.actions[2].meta.arg, server.args().slice(1)],
    ['seven', ['seven', 'seven', 'seven']],
  );
});

test('a failed creator fails the jobs that need its id, down a chain, and a cancelled one aborts them', async () => {
  const { app, server, create, use } = setUp();
  app.dispatch(create({ id: P }));
  app.dispatch(create({ id: Q, parent: P }));
  const run = app.dispatch(use(Q));
  await server.refuse({ status: 422 });
  const error = await rejectionOf(run.unwrap());
  assert.ok(error instanceof Error);
  for (const { name, id, cause } of [error, (await run).payload])
    assert.deepEqual([name, id, cause.id, cause.cause], ['DependencyError', Q, P, { status: 422 }]);
  assert.equal((await app.dispatch(use(P))).payload.name, 'DependencyError');

  const id = await app.dispatch(create.enqueue({ id: P }));
  const again = app.dispatch(use(P));
  await app.dispatch(cancelJob(id));
  assert.deepEqual([(await again).type, server.names().includes('use')], ['use/abort', false]);
});

test('the error at the end of a long chain stays small', async () => {
  const { app, server, create } = setUp();
  const runs = Array.from({ length: 200 }, (_, index) =>
    app.dispatch(create({ id: localId(index), parent: localId(index - 1) })),
  );
  await server.refuse({ status: 422 });
  const text = JSON.stringify((await runs.at(-1)).payload);
  assert.ok(text.length < 3000 && text.includes('422'));
});

test('an id may be created anew after a failure, and one flow may both create and update', async () => {
  const { app, server, create } = setUp();
  app.dispatch(create({ id: P }));
  await server.refuse(refusal());
  app.dispatch(create({ id: P, version: 1 }));
  app.dispatch(create({ id: P, version: 2 }));
  await server.answer({ id: 7 });
  app.dispatch(create({ id: P, version: 3 }));
  await server.answer({});
  await server.answer({});
  assert.deepEqual([server.args().map(({ id }) => id), app.jobs()], [[P, P, 7, 7], []]);
});

test('without serverId a job waits for the creator, but one that is made after its end is always sent', async () => {
  const { app, server, create, use } = setUp({ serverId: undefined });
  app.dispatch(create({ id: P }));
  const early = app.dispatch(use(P));
  await server.refuse(refusal());
  app.dispatch(use(P));
  await server.answer();
  assert.deepEqual(
    [(await early).type, app.types().at(-1), server.args()],
    ['use/error', 'use/success', [{ id: P }, P]],
  );
});

test('a job never waits for a younger one', async () => {
  const { app, server, create, use } = setUp();
  app.dispatch([[use(P), create({ id: P })]]);
  await flush();
  assert.deepEqual(server.names().sort(), ['create', 'use']);
});

test('a creator that cannot be stored fails the jobs that need its id, also after a reload', async () => {
  const { app, server, create, use, storage, openTab } = setUp();
  storage.before = (operation, _, text) => {
    if (operation === 'set' && text.includes('"creates"')) throw new Error('Disk');
  };
  const runs = [create({ id: P }), use(P), create({ id: Q, at: new Date() }), use(Q)].map(
    app.dispatch,
  );
  const names = (await Promise.all(runs)).map(({ payload }) => payload.name);
  assert.deepEqual(names, ['Error', 'DependencyError', 'TypeError', 'DependencyError']);
  await settle();
  assert.deepEqual(
    [(await openTab().dispatch(use(Q))).payload.name, server.requests],
    ['DependencyError', []],
  );
});

test('the jobs behind a held creator are blocked in every tab, unreported, and regain their place with it', async () => {
  const { app, server, create, use, openTab } = setUp({ queue: '' });
  const other = openTab();
  const id = await app.dispatch(create.enqueue({ id: P }));
  await other.dispatch([use.enqueue(P), use.enqueue('free')]);
  await server.refuse(refusal(412));
  await settle();
  await other.dispatch(use.enqueue('last'));
  await settle();
  for (const tab of [app, other]) {
    assert.deepEqual(
      tab.pending().map(({ reason }) => reason),
      ['held', 'blocked', undefined, undefined],
    );
    assert.deepEqual(
      tab.errors.filter(({ jobId }) => jobId),
      [],
    );
  }
  await app.dispatch(retryJob(id));
  for (let count = 0; count < 4; count++) await settle().then(() => server.answer({ id: 7 }));
  assert.deepEqual(server.args(), [{ id: P }, 'free', { id: P }, 7, 'last']);
});

test('discarding a held creator aborts the blocked jobs', async () => {
  const { app, server, create, use, storage } = setUp();
  const id = await app.dispatch(create.enqueue({ id: P }));
  app.dispatch(use(P));
  await server.refuse(refusal(412));
  await app.dispatch(discardJob(id));
  await settle();
  assert.deepEqual([app.types().at(-1), storage.jobKeys(), app.pending()], ['use/abort', [], []]);
});

test("an edit that names the local id stays ahead of a later one that names the server's, in another tab", async () => {
  const { app, server, create, use, openTab } = setUp({}, { queue: ({ id }) => `${id}` });
  const other = openTab();
  await app.dispatch([
    create.enqueue({ id: P }),
    use.enqueue({ id: P, n: 1 }),
    use.enqueue({ id: P, n: 2 }),
  ]);
  await settle();
  app.pause();
  const stop = app.subscribe(() => {
    if (!app.types().includes('create/success')) return;
    stop();
    other.dispatch(use({ id: 7, n: 3 }));
  });
  await server.answer({ id: 7 });
  await settle();
  app.tab.kill();
  for (let count = 0; count < 3; count++) await settle().then(() => server.answer());
  assert.deepEqual(
    server.args().slice(1),
    [1, 2, 3].map((n) => ({ id: 7, n })),
  );
});

test("a queue function that throws for the server's id is reported, and the job is sent", async () => {
  const { app, server, create, use } = setUp({}, { queue: (id) => id.toUpperCase() });
  app.dispatch([[create({ id: P }), use(P)]]);
  await server.answer({ id: 7 });
  assert.deepEqual([server.args()[1], app.errors.map(({ name }) => name)], [7, ['TypeError']]);
});

test("a new argument waits for an older creator's id, and may not hold a younger one's", async () => {
  const { app, server, create, use } = setUp();
  await app.dispatch(create.enqueue({ id: P }));
  const id = await app.dispatch(use.enqueue('first'));
  await server.refuse(refusal(412));
  await app.dispatch(create.enqueue({ id: Q }));
  assert.match(
    (await rejectionOf(app.dispatch(retryJob(id, { arg: Q })))).message,
    message(/retryJob: options.arg must be free of ids/),
  );
  assert.equal(await app.dispatch(retryJob(id, { arg: P })), true);
  await settle();
  server.requests[0].resolve({ id: 7 });
  await settle();
  assert.deepEqual(server.args().slice(1), ['first', { id: Q }, 7]);
});

test('an id that is too short refuses the job, and a serverId that gives nothing leaves it stuck', async () => {
  const { app, server, create, use, storage } = setUp();
  for (const id of ['short', 7, null, `${P}!`])
    assert.match(
      (await app.dispatch(create({ id }))).payload.message,
      /options.creates must.*at least 16/,
    );
  app.dispatch([[create({ id: P }), use(P)]]);
  await server.answer({});
  assert.deepEqual(
    [app.jobs().map(({ reason }) => reason), storage.jobKeys().length],
    [['unstorable', 'blocked'], 2],
  );
  assert.match(app.jobs()[0].error.message, message(/create: the result of options.serverId must/));
});

test('a damaged id is reported with its key, and blocks only the jobs that need it', async () => {
  const { app, server, create, use, storage, openTab } = setUp();
  app.dispatch([[create({ id: P }), use(P), use('free')]]);
  await flush();
  app.pause();
  await server.answer({ id: 7 });
  await close(app.box);
  storage.items.set(ID_KEY, '{"id":');
  const next = openTab();
  await server.answer();
  assert.deepEqual(
    [server.args()[1], next.jobs().map(({ reason }) => reason), next.errors.map(({ key }) => key)],
    ['free', ['blocked'], [ID_KEY]],
  );
});

test("with no room for an id, its creator's record stays, holds up nobody, and serves another tab", async () => {
  const { app, server, create, use, storage, openTab } = setUp({ queue: '' });
  storage.before = (operation, key) => {
    if (operation === 'set' && key === ID_KEY) throw new DOMException('', 'QuotaExceededError');
  };
  app.dispatch([[create({ id: P }), use(P)]]);
  await server.answer({ id: 7 });
  const other = openTab();
  await other.dispatch(use.enqueue([P]));
  await settle();
  assert.deepEqual(
    [storage.jobKeys().length, other.pending().map(({ arg }) => arg)],
    [3, [7, [7]]],
  );
  for (let count = 0; count < 2; count++) await server.answer().then(settle);
  assert.deepEqual([server.args().slice(1), storage.jobKeys()], [[7, [7]], []]);
});

test('the newest 1,000 ids are kept besides those that a job needs, and discardJobs removes them', async () => {
  const create = createDurableFlow('create', async (id) => id.length, {
    creates: (id) => id,
    serverId: (id) => id,
  });
  const use = createDurableFlow('use', () => new Promise(() => {}), { queue: 'other' });
  const { storage, openTab } = createTabs([create, use]);
  const app = openTab();
  app.dispatch([[create(P), use(P)]]);
  await app.dispatch([Array.from({ length: 1050 }, (_, index) => create(localId(index)))]);
  await flush();
  const has = (id) => storage.items.has(`redux-orchestra/ids//${id}`);
  assert.deepEqual([P, localId(49), localId(50)].map(has), [true, false, true]);
  await app.dispatch([discardJobs(), idle()]);
  assert.deepEqual([...storage.items.keys()], [SPARE, WRITER]);
});

test('an id is found anywhere in a text, so an encoded URL waits for its creator', async () => {
  const { app, server, create, use } = setUp();
  const textsWith = (id) => [
    `/go?to=${encodeURIComponent(`/projects/${id}`)}`,
    `project-${id}`,
    `${id}_thumb.jpg`,
    `${id}${id}`,
  ];
  app.dispatch(create({ id: P }));
  for (const text of textsWith(P)) app.dispatch(use(text));
  await flush();
  assert.deepEqual(server.names(), ['create']);
  await server.answer({ id: 7 });
  for (let count = 0; count < 4; count++) await server.answer();
  assert.deepEqual(server.args().slice(1), textsWith(7));
});

test('where one id begins or holds another, the longer wins', async () => {
  const { app, server, create, use } = setUp({ queue: '' });
  const [begun, holding] = [`${P}-1`, `in-${P}-2`];
  app.dispatch([[P, begun, holding].map((id) => create({ id, parent: P }))]);
  app.dispatch(use(`${P} ${begun} ${holding}`));
  const listed = new Set();
  app.subscribe(() => listed.add(app.pending(use)[0]?.arg));
  for (const id of [7, 8, 9]) await server.answer({ id });
  assert.deepEqual(server.args().slice(1), [
    { id: begun, parent: 7 },
    { id: holding, parent: 7 },
    '7 8 9',
  ]);
  assert.deepEqual(
    [...listed],
    [`${P} ${begun} ${holding}`, `7 ${begun} ${holding}`, `7 8 ${holding}`, '7 8 9'],
  );
});

test('an id that the server knows as it is keeps a shorter one inside it', async () => {
  const server = createServer();
  const creates = (id) => id;
  const project = createDurableFlow('project', server.call(), { creates, serverId: (id) => id });
  const note = createDurableFlow('note', server.call(), { creates });
  const app = createTabs([project, note, server.send]).openTab();
  for (const step of [project(P), note(`${P}-note`), server.send([P, `${P}-note`])]) {
    app.dispatch(step);
    await server.answer(7);
  }
  assert.deepEqual(server.args(), [P, `${P}-note`, [7, `${P}-note`]]);
});

test('a word of six million characters is fine beside an id', async () => {
  const { app, server, create, use } = setUp();
  const word = 'a'.repeat(6e6);
  app.dispatch([[create({ id: P }), use(word + P)]]);
  await server.answer({ id: 7 });
  assert.ok(server.args()[1] === `${word}7`);
});

test('a summary names the jobs whose ids it holds', async () => {
  const { app, create, use } = setUp();
  app.dispatch([[create({ id: P }), create({ id: Q }), use([P, Q, P]), use('none')]]);
  await flush();
  const [p, q] = app.pending();
  assert.deepEqual(
    app.pending().map(({ needs }) => needs),
    [undefined, undefined, [p.id, q.id], undefined],
  );
});

test('a negative integer of 16 digits counts as the local id with its text', async () => {
  const { app, server, create, use } = setUp({ creates: ({ id }) => `${id}` });
  const [id, other] = [-1234567890123456, -1234567890123457];
  app.dispatch([[create({ id }), use([id, `/p/${id}`, other])]]);
  await server.answer({ id: 7 });
  assert.deepEqual(server.args(), [{ id }, [7, '/p/7', other]]);
});

test.run();
