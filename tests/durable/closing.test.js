import assert from 'node:assert/strict';
import {
  cancelAll,
  idle,
  parallel,
  retry,
  shield,
  task,
  watch as watchActions,
} from 'redux-orchestra';
import { createDurableFlow, outbox, stages } from 'redux-orchestra/durable';
import { act, deferred, leftovers, rejectionOf, useClock, watch } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { close, createApp, createServer, createStorage, localId, refusal, SPARE } from './app.js';

const test = suite('opening and closing the outbox');

const signOut = () => [cancelAll(), act('signedOut')];

test('cancelAll aborts the request, stores a job that was just made, and suspends all before it ends', async () => {
  let signal;
  const send = createDurableFlow('send', () =>
    task((context) => ((signal = context.signal), deferred().promise)),
  );
  const app = createApp();
  const box = app.open([send]);
  app.dispatch(send(1));
  await flush();
  app.dispatch(send(2));
  await app.dispatch(signOut());
  assert.deepEqual(app.types().slice(2), ['send/suspend', 'send/suspend', 'signedOut']);
  assert.deepEqual([signal.aborted, app.storage.records().map(({ arg }) => arg)], [true, [1, 2]]);
  assert.equal((await rejectionOf(box)).name, 'AbortError');
  assert.equal((await app.dispatch(send(3))).type, 'send/error');
  assert.equal(leftovers(box), 0);
});

test('cancelAll inside a stage finishes the sign-out, and the job stays stored', async () => {
  const { send, requests } = createServer();
  const expired = createDurableFlow('expired', signOut);
  const app = createApp();
  const box = app.open([expired, send]);
  app.dispatch(expired());
  app.dispatch(send());
  assert.equal((await rejectionOf(box)).name, 'AbortError');
  assert.deepEqual(app.types().slice(2), ['expired/suspend', 'send/suspend', 'signedOut']);
  assert.deepEqual([requests, app.storage.jobKeys().length], [[], 2]);
});

for (const from of ['outside', 'a watcher']) {
  test(`cancelAll from ${from} closes an outbox that was started beside watchers, and leaves those`, async () => {
    const { send, requests } = createServer();
    const app = createApp();
    const watchers = [watchActions('leave', signOut), watchActions('ping', () => act('pong'))];
    const root = app.dispatch(
      parallel([outbox({ flows: [send], owner: '', storage: app.storage }), ...watchers]),
    );
    app.dispatch(send(1));
    app.dispatch(send(2));
    await flush();
    app.dispatch(from === 'outside' ? signOut() : act('leave'));
    await flush();
    requests[0].resolve();
    app.dispatch(act('ping'));
    await app.dispatch(idle());
    assert.deepEqual(app.types().slice(-5), [
      'send/suspend',
      'send/suspend',
      'signedOut',
      'ping',
      'pong',
    ]);
    assert.equal(requests.length, 1);
    await close(root);
  });
}

test('a second outbox fails, unless the first is closing, for which it waits', async () => {
  const server = createServer();
  const send = createDurableFlow('send', (...args) =>
    shield(task(() => server.call('send')(...args))),
  );
  const app = createApp();
  const first = app.open([send]);
  assert.match((await rejectionOf(app.open([send]))).message, /open in this store already/);
  app.dispatch(send(1));
  await flush();
  first.abort();
  app.open([send]);
  app.dispatch(send(2));
  await flush();
  assert.deepEqual(server.args(), [1]);
  for (let count = 0; count < 3; count++) await server.answer();
  assert.deepEqual([server.args(), app.storage.jobKeys()], [[1, 1, 2], []]);
});

test("an outbox runs only its owner's jobs, and any text is safe as a name", async () => {
  const texts = [
    '',
    'a',
    'a/',
    'a/b',
    'a%002fb',
    'A',
    '__proto__',
    'constructor',
    '\ud800',
    '名前\n',
  ];
  const storage = createStorage({ items: new Map([['theme', 'dark']]) });

  const flowFor = (text, run) =>
    createDurableFlow(
      text,
      stages()
        .add(text, { run: async () => text })
        .add('last', { run }),
      { queue: text },
    );
  for (const text of texts) {
    const app = createApp({ storage });
    const flow = flowFor(text, () => deferred().promise);
    const box = app.open([flow], { owner: text });
    app.dispatch(flow(JSON.parse('{ "__proto__": 1 }')));
    await flush();
    await close(box);
  }
  for (const text of texts) {
    const app = createApp({ storage });
    app.open(
      [flowFor(text, async (arg, { results }) => [Object.entries(arg), Object.entries(results)])],
      { owner: text },
    );
    await app.dispatch(idle());
    assert.deepEqual(
      app.actions.slice(1).map(({ payload }) => payload),
      [[[['__proto__', 1]], [[text, text]]]],
    );
    assert.deepEqual(app.errors, []);
  }
  assert.deepEqual([...storage.items.keys()], ['theme', SPARE]);
});

test('a storage that fails under a job fails the outbox, and retry opens it again', async () => {
  const clock = useClock();
  const { send, answer, requests } = createServer();
  const app = createApp();
  const box = app.dispatch(
    retry(outbox({ flows: [send], owner: '', storage: app.storage }), { delay: 10 }),
  );
  app.dispatch(send());
  await flush();
  app.storage.before = () => Promise.reject(new Error('Disk'));
  await answer();
  assert.deepEqual(app.types(), ['send/start', 'send/suspend']);
  app.storage.before = () => {};
  await clock.tick(10);
  await answer();
  assert.deepEqual([app.types().slice(2), requests.length], [['send/start', 'send/success'], 2]);
  await close(box);
});

test('a storage that jobs have filled takes no more, and still drains', async () => {
  const clock = useClock();
  let isOnline = false;
  const send = createDurableFlow('send', async () =>
    isOnline ? 'x'.repeat(3000) : Promise.reject(refusal(503)),
  );
  const app = createApp({ storage: createStorage({ room: 20_000 }) });
  app.open([send], { delay: 10 });
  for (let count = 0; count < 60; count++) {
    app.dispatch(send(count));
    await flush();
  }
  const stored = app.storage.jobKeys().length;
  assert.ok(stored > 20 && stored < 60);
  assert.deepEqual(new Set(app.errors.map(({ name }) => name)), new Set(['QuotaExceededError']));
  isOnline = true;
  await clock.tick(10);
  assert.equal(app.types().filter((type) => type === 'send/success').length, stored);
  assert.equal((await app.dispatch(send('more'))).type, 'send/success');
});

test('no job is taken without the spare room', async () => {
  const { send, requests } = createServer();
  const app = createApp({ storage: createStorage({ room: 10_000 }) });
  app.open([send]);
  assert.deepEqual(
    [(await app.dispatch(send())).payload.name, requests],
    ['QuotaExceededError', []],
  );
});

test('a refused write that took effect is removed before the error action, and if it cannot be, the outbox fails', async () => {
  const { send } = createServer();
  let isRemovable = true;
  const app = createApp({
    onAction: ({ error }) => error && isRemovable && assert.deepEqual(app.storage.jobKeys(), []),
  });
  const box = watch(app.open([send]));
  app.storage.before = (operation, key, text) => {
    if (operation === 'set' && key !== SPARE) app.storage.items.set(key, text);
    else if (operation !== 'remove' || isRemovable) return;
    throw new Error('Timed out');
  };
  assert.deepEqual([(await app.dispatch(send())).type, box.state], ['send/error', 'pending']);
  isRemovable = false;
  assert.equal((await app.dispatch(send())).type, 'send/error');
  await flush();
  assert.equal(box.state, 'rejected');
  app.storage.before = () => {};
  app.open([send]);
  await flush();
  assert.deepEqual([app.storage.jobKeys(), app.types().length], [[], 4]);
});

test('a storage that cannot be read fails the outbox, and the jobs that waited for it', async () => {
  const { send } = createServer();
  const app = createApp();
  const error = new Error('Denied');
  app.storage.before = (operation) => operation === 'keys' && Promise.reject(error);
  const box = app.open([send]);
  assert.equal(await rejectionOf(app.dispatch(send()).unwrap()), error);
  assert.deepEqual([await rejectionOf(box), app.storage.items.size], [error, 0]);
});

test('a flush that takes over ten seconds fails the outbox, so it cannot hold up a sign-out', async () => {
  const clock = useClock();
  const { send, answer } = createServer();
  for (const isSigningOut of [false, true]) {
    const app = createApp();
    const box = watch(app.open([send], { flush: () => deferred().promise }));
    app.dispatch(send());
    await answer();
    if (isSigningOut) app.dispatch(signOut());
    await clock.tick(9999);
    assert.equal(box.state, 'pending');
    await clock.tick(1);
    assert.match(app.errors[0].message, /options.flush has not answered for 10 seconds/);
    assert.deepEqual(
      [box.state, app.types().includes('signedOut'), app.storage.jobKeys().length],
      ['rejected', isSigningOut, 1],
    );
  }
});

test('after an abort that nobody awaits, a stored job gets no action but suspend', async () => {
  const ids = [localId('a'), localId('b')];
  const flow = createDurableFlow('send', async () => 'ok', {
    creates: ([id]) => id,
    merge: (older, newer) => [...older, ...newer],
  });
  let points = Infinity;
  for (let at = 0; at < points; at++) {
    const app = createApp();
    let [count, seen] = [0, Infinity];
    const point = () => void (count++ === at && (box.abort(), (seen = app.actions.length)));
    app.storage.before = async () => point();
    const box = app.open([flow]);
    const runs = ids.map((id) => app.dispatch(flow([id])));
    app.subscribe(point);
    await Promise.all(runs);
    await flush();
    if (seen === Infinity) points = at;
    const later = app.types().slice(seen);
    assert.deepEqual(later, Array(later.length).fill('send/suspend'), `at ${at}`);

    await close(box);
    const next = createApp({ storage: app.storage });
    next.open([flow]);
    await next.dispatch(idle());
    const sent = [...app.actions, ...next.actions].filter(flow.success.match);
    assert.deepEqual(new Set(sent.flatMap(({ meta }) => meta.arg)), new Set(ids), `at ${at}`);
  }
  assert.ok(points > 10);
});

test.run();
