import assert from 'node:assert/strict';
import { once } from 'node:events';
import { abortOn, cancel, latest, retry, stream, until } from 'redux-orchestra';
import { Subject } from 'rxjs';
import { WebSocket, WebSocketServer } from 'ws';
import { serve } from '../../harness/server.js';
import {
  act,
  createStore,
  deferred,
  fail,
  rejectionOf,
  stalled,
  throwing,
  useClock,
  watch,
} from '../../harness/store.js';
import { afterTest, flush, suite } from '../../harness/suite.js';

const test = suite('stream');

/** A stream whose values are its steps. */
function open(options, subscribe) {
  const store = createStore();
  const source = { store, released: 0 };
  const release = () => void source.released++;
  source.run = store.dispatch(
    stream(
      (sink) => (Object.assign(source, sink), subscribe ? subscribe(release, sink) : release),
      (step) => step,
      options,
    ),
  );
  source.seen = watch(source.run);
  return source;
}

for (const [how, outcome] of Object.entries({ end: 'fulfilled', fail: 'rejected' })) {
  test(`values run one at a time, those before ${how}() first, and later ones never`, async () => {
    const source = open();
    const gate = deferred();
    for (const step of [act('a'), [gate.step, act('b')], act('c')]) source.emit(step);
    source[how]('no');
    source.emit(act('late'));
    assert.deepEqual([source.store.types(), source.signal.aborted], [['a'], false]);
    gate.resolve();
    await flush();
    assert.deepEqual([source.store.types(), source.seen.state], [['a', 'b', 'c'], outcome]);
    assert.deepEqual(
      [source.seen.value, source.signal.aborted, source.released],
      [undefined, true, 1],
    );
  });
}

test('a step that fails ends it, and one that is aborted on its own does not', async () => {
  const source = open();
  for (const step of [latest('k', stalled), act('a'), fail('no'), act('late')]) source.emit(step);
  source.store.dispatch(cancel('k'));
  await flush();
  assert.deepEqual([source.store.types(), source.seen.error, source.released], [['a'], 'no', 1]);
});

test('more waiting values than the limit fail it', async () => {
  const source = open({ limit: 2 });
  for (let count = 0; count < 3; count++) source.emit(stalled);
  assert.equal(source.released, 0);
  source.emit(stalled);
  assert.ok((await rejectionOf(source.run)) instanceof RangeError);
  assert.equal(source.released, 1);
});

test('100,000 values need no stack, whether they come at once or have waited', async () => {
  const flood = (emit) => Array.from({ length: 50_000 }, () => emit(act('a')));
  const source = open({ limit: Infinity }, (_, { emit, end }) => {
    flood(emit);
    emit(() => Promise.resolve());
    flood(emit);
    end();
  });
  await source.run;
  assert.equal(source.store.actions.length, 100_000);
});

const sources = {
  'a function': (release) => release,
  'a subscription': (release) => ({ unsubscribe: release }),
  'an iterable whose return() stalls': (release) => ({
    [Symbol.asyncIterator]: () => ({ next: stalled, return: () => release() ?? stalled() }),
  }),
};

for (const [name, make] of Object.entries(sources)) {
  test(`${name} is let go once, also if it arrives after the abort`, async () => {
    const gate = deferred();
    const all = [open({}, make), open({}, (release) => gate.promise.then(() => make(release)))];
    for (const { run } of [...all, ...all]) run.abort();
    await flush();
    assert.deepEqual(
      all.map(({ seen, released }) => [seen.state, released]),
      [
        ['rejected', 1],
        ['rejected', 0],
      ],
    );
    gate.resolve();
    await flush();
    assert.equal(all[1].released, 1);
  });
}

test('it takes an RxJS subscription, ignores other values, and fails with a subscribe that does', async () => {
  const subject = new Subject();
  const source = open({}, (_, { emit, end }) => subject.subscribe({ next: emit, complete: end }));
  subject.next(act('a'));
  source.run.abort();
  assert.deepEqual([source.store.types(), subject.observed], [['a'], false]);
  assert.equal(await open({}, (_, { end }) => end() ?? 5).run, undefined);
  const throwsOnRelease = (_, { end }) => Promise.resolve().then(end) && throwing('no');
  for (const subscribe of [throwing('no'), fail('no'), throwsOnRelease]) {
    assert.equal(await rejectionOf(open({}, subscribe).run), 'no');
  }
});

test('an iterable is pulled only when the step before has ended', async () => {
  const gate = deferred();
  let pulls = 0;
  const source = open({}, async function* () {
    for (const step of [gate.step, act('a')]) yield ++pulls && step;
  });
  await flush();
  assert.equal(pulls, 1);
  gate.resolve();
  await source.run;
  assert.deepEqual(source.store.types(), ['a']);
});

test('resetAfter starts the count and the backoff again', async () => {
  const clock = useClock();
  const lifetimes = [0, 0, 100, 0, 0];
  const asked = [];
  const connection = stream(
    ({ fail }) => void setTimeout(fail, lifetimes.shift(), 'no'),
    () => {},
  );
  const delay = (attempt) => asked.push(attempt);
  const seen = watch(createStore().dispatch(retry(connection, { delay, resetAfter: 100 })));
  await clock.tick(1000);
  assert.deepEqual([asked, lifetimes, seen.error], [[1, 2, 1, 2], [], 'no']);
});

/** Reconnects at once. Only `Date` is faked, so that a test can make a connection old. */
function reconnecting(subscribe) {
  const { now } = Date;
  const time = { now: 0 };
  Date.now = () => time.now;
  afterTest(() => (Date.now = now));
  const store = createStore();
  const attempts = [];
  const delay = (attempt) => attempts.push(attempt) && 0;
  // Each step takes a turn of the event loop, so messages are waiting when the connection drops.
  const feed = stream(subscribe, (text) => [flush, act(text)]);
  const run = store.dispatch(abortOn('out', retry(feed, { attempts: 9, delay, resetAfter: 5000 })));
  const got = (count) => store.dispatch(until((state) => state.count >= count));
  return { store, time, attempts, run, got };
}

test('over a WebSocket: it reconnects, loses nothing, starts its backoff over, and closes', async () => {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  afterTest(() => server.close());
  let connection = once(server, 'connection');
  const { store, time, attempts, got } = reconnecting(({ emit, fail }) => {
    const socket = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
    socket.on('message', (data) => emit(`${data}`));
    socket.on('close', () => fail(new Error('dropped')));
    socket.on('error', fail);
    return () => socket.close();
  });
  for (const round of [0, 1, 2]) {
    const [peer] = await connection;
    connection = once(server, 'connection');
    if (round === 2) time.now += 5000;
    for (const letter of 'abc') await new Promise((sent) => peer.send(letter + round, sent));
    peer.terminate();
  }
  const [peer] = await connection;
  await got(9);
  assert.deepEqual([store.types().join(' '), attempts], ['a0 b0 c0 a1 b1 c1 a2 b2 c2', [1, 2, 1]]);
  store.dispatch(act('out'));
  await once(peer, 'close');
});

test('over a fetch body: it reconnects, loses nothing, starts its backoff over, and closes', async () => {
  const server = await serve(() => {});
  let request = server.nextRequest();
  const { store, time, attempts, got } = reconnecting(async ({ signal }) =>
    (await fetch(server.url, { signal })).body.pipeThrough(new TextDecoderStream()),
  );
  for (const round of [0, 1, 2]) {
    const { response } = await request;
    request = server.nextRequest();
    response.write(`chunk${round}`);
    await got(round + 1);
    if (round === 2) time.now += 5000;
    response.destroy();
  }
  const { response, closed } = await request;
  response.write('last');
  await got(4);
  assert.deepEqual([store.types().join(' '), attempts], ['chunk0 chunk1 chunk2 last', [1, 2, 1]]);
  store.dispatch(act('out'));
  assert.equal(await closed, true);
});

test.run();
