import assert from 'node:assert/strict';
import { combineReducers } from 'redux';
import { cancelAll, ensure, until } from 'redux-orchestra';
import {
  cancelJob,
  cancelJobs,
  createDurableFlow,
  discardJob,
  discardJobs,
  outbox,
  outboxReducer,
  retryJob,
  retryJobs,
  selectIsOutboxOpen,
  selectPending,
  synced,
} from 'redux-orchestra/durable';
import {
  act,
  captureConsole,
  createToolkitStore,
  deferred,
  rejectionOf,
  useClock,
  watch,
} from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import {
  close,
  createApp,
  createServer,
  createStorage,
  createTabs,
  failRefusals,
  localId,
  refusal,
  settle,
  SPARE,
  WRITER,
} from './app.js';

const test = suite('seeing and steering all jobs');

function setUp(options) {
  const server = createServer();
  const tabs = createTabs([server.send, server.order], { decide: failRefusals, ...options });
  return { ...server, ...tabs, server, app: tabs.openTab() };
}

const args = (jobs) => jobs.map(({ arg }) => arg);

test('a job is pending from the update of its start action to that of its end action', async () => {
  const { app, server, send } = setUp();
  const count = (pattern) => app.types().filter((type) => pattern.test(type)).length;
  const differences = new Set();
  app.subscribe(() =>
    differences.add(count(/start/) - count(/success|error|abort/) - app.pending().length),
  );
  app.dispatch([[send(1), send(2), send(3)]]);
  assert.deepEqual(
    app.pending().map(({ arg, phase, mayBeSent }) => [arg, phase, mayBeSent]),
    [1, 2, 3].map((n) => [n, 'waiting', false]),
  );
  await app.dispatch(cancelJob(app.pending()[2].id));
  await server.answer();
  await server.refuse(refusal());
  assert.deepEqual([[...differences], app.pending()], [[0], []]);
});

test("with a flow, the list is the same array until one of that flow's jobs changes", async () => {
  const { app, server, send, order } = setUp();
  app.dispatch([[order('a'), send('b')]]);
  await flush();
  const before = app.pending(send);
  await server.answer();
  app.dispatch(order('c'));
  await flush();
  assert.equal(app.pending(send), before);
  assert.deepEqual([args(before), args(app.pending(order))], [['b'], ['a', 'c']]);
  assert.deepEqual(app.pending(createDurableFlow('send', () => {}, { version: 2 })), []);
});

test("another tab's job is listed, and leaves the list in the update of successElsewhere", async () => {
  const { app, server, send, openTab } = setUp();
  const other = openTab();
  const id = await app.dispatch(send.enqueue('a'));
  app.dispatch(send('b'));
  await settle();
  assert.deepEqual(
    [other.pending().map(({ phase }) => phase), other.jobs()],
    [['waiting', 'waiting'], []],
  );
  const seen = new Set();
  other.subscribe(() =>
    seen.add(other.actions.length + other.pending().filter((job) => job.id === id).length),
  );
  await server.answer('saved');
  await server.refuse(refusal());
  await settle();
  const [action, ...rest] = other.actions;
  assert.ok(send.successElsewhere.match(action));
  assert.deepEqual(
    [action.payload, action.meta.arg, action.meta.jobId, rest],
    ['saved', 'a', id, []],
  );
  assert.deepEqual(
    [[...seen], other.pending(), other.getState().orchestra],
    [[1], [], createApp().getState().orchestra],
  );
});

test('the outbox is open from when the stored jobs are listed, and neither pagehide nor freeze empties the list', async () => {
  const { app, send, openTab } = setUp();
  await app.dispatch(send.enqueue('a'));
  await close(app.box);
  assert.deepEqual([selectIsOutboxOpen(app.getState()), app.pending()], [false, []]);
  const next = openTab();
  assert.equal(selectIsOutboxOpen(next.getState()), false);
  await next.dispatch(until(selectIsOutboxOpen));
  const seen = new Set();
  next.subscribe(() => seen.add(`${selectIsOutboxOpen(next.getState())} ${args(next.pending())}`));
  for (const type of ['freeze', 'resume', 'pagehide', 'freeze', 'resume', 'pageshow'])
    await settle().then(() => next.tab.fire(type));
  await settle();
  assert.deepEqual([...seen], ['true a']);
});

test("the next user's list has none of the last user's jobs", async () => {
  const { app, send } = setUp();
  await app.dispatch(send.enqueue('ann'));
  app.box.abort();
  app.open([send], { owner: 'bob' });
  app.dispatch(send('bob'));
  assert.deepEqual(args(app.pending()), ['bob']);
  await settle();
  assert.deepEqual([args(app.pending()), selectIsOutboxOpen(app.getState())], [['bob'], true]);
});

test('a reducer that throws on an end action does not keep the job listed', async () => {
  const { send, answer } = createServer();
  const app = createApp({ onAction: ({ type }) => assert.notEqual(type, 'send/success') });
  app.open([send]);
  app.dispatch(send());
  await answer();
  assert.deepEqual([app.pending(), app.errors.length], [[], 1]);
});

test("Redux Toolkit's checks have nothing to say of the list", async () => {
  const lines = captureConsole();
  const id = localId('p');
  const create = createDurableFlow('create', async () => 7, {
    creates: () => id,
    serverId: (found) => found,
  });
  const use = createDurableFlow('use', async (arg) => arg, { merge: (a, b) => [a, b] });
  const store = createToolkitStore({ reducers: { outbox: outboxReducer } });
  const box = store.dispatch(outbox({ flows: [create, use], owner: '', storage: createStorage() }));
  const [, result] = await store.dispatch([[create(), use({ id }), use(2)]]);
  assert.deepEqual([result, selectPending(store.getState()), lines], [[{ id: 7 }, 2], [], []]);
  await close(box);
});

test('enqueue goes on once the job is stored, and fails if it is refused', async () => {
  const { app, server, send, storage } = setUp({ limit: 1 });
  const id = await app.dispatch(send.enqueue('a'));
  assert.deepEqual(
    [storage.jobKeys(), app.types()],
    [[`redux-orchestra/outbox//${id}`], ['send/start']],
  );
  for (const arg of ['b', new Date()])
    await rejectionOf(app.dispatch([send.enqueue(arg), act('next')]));
  await server.answer();
  assert.deepEqual(app.types().slice(1), [
    'send/start',
    'send/error',
    'send/start',
    'send/error',
    'send/success',
  ]);
  assert.deepEqual(
    app.errors.map(({ name }) => name),
    ['RangeError', 'TypeError'],
  );
});

test("the steps reach another tab's job, and that tab dispatches its actions", async () => {
  useClock();
  const { app, server, send, order, openTab } = setUp();
  const other = openTab();
  const ids = await app.dispatch([[order.enqueue(1), send.enqueue(2), send.enqueue(3)]]);
  await server.refuse(refusal(503));
  assert.equal(await other.dispatch(retryJob(ids[0])), true);
  assert.deepEqual(
    await other.dispatch([ids.slice(0, 2).map((id) => cancelJob(id, { ifUnsent: true }))]),
    [false, true],
  );
  assert.deepEqual(await other.dispatch([[discardJob(ids[2]), cancelJob(ids[0])]]), [true, true]);
  await settle();
  assert.deepEqual(
    [server.args(), app.types().slice(3), other.actions],
    [[1, 1], ['send/abort', 'send/abort'], []],
  );
  assert.deepEqual(
    [app, other].map((tab) => tab.pending().map(({ isCancelled }) => isCancelled)),
    [[true], [true]],
  );
});

test('a tab that does not answer in five seconds counts as false, and ignores the request later', async () => {
  const clock = useClock();
  const { app, send, openTab } = setUp();
  const id = await app.dispatch(send.enqueue());
  app.tab.isBusy = true;
  const answer = watch(openTab().dispatch(discardJob(id)));
  await settle();
  await clock.tick(2600).then(settle);
  await clock.tick(2399);
  assert.equal(answer.state, 'pending');
  await clock.tick(1);
  app.tab.resume();
  await settle();
  assert.deepEqual([answer.value, app.types()], [false, ['send/start']]);
});

test('retryJobs ends every wait, and retries a stuck job only if a filter picks it', async () => {
  useClock();
  const { app, server, send } = setUp();
  for (const arg of [1, 2]) app.dispatch(send(arg));
  await server.refuse(refusal(412));
  await server.refuse(refusal(503));
  assert.equal(await app.dispatch(retryJobs()), 1);
  await server.answer();
  assert.equal(await app.dispatch(retryJobs(({ reason }) => reason === 'held')), 1);
  await flush();
  assert.deepEqual(server.args(), [1, 2, 2, 1]);
});

test('cancelJobs takes jobs that were only just made, begins none of them, and leaves later ones', async () => {
  const { app, server, send } = setUp();
  app.dispatch([[send(1), send(2), send(3)]]);
  const count = app.dispatch(cancelJobs(({ arg }) => arg !== 2));
  app.dispatch(send(4));
  assert.equal(await count, 2);
  await server.answer();
  assert.deepEqual(server.args(), [2, 4]);
});

test('a filter that throws fails the step, and the jobs go on', async () => {
  const { app, server, send } = setUp();
  app.dispatch(send(1));
  await rejectionOf(app.dispatch(discardJobs(() => assert.fail('Bug'))));
  await flush();
  assert.deepEqual(server.args(), [1]);
});

test('discardJobs and cancelAll sign out, and leave nothing stored of any tab', async () => {
  const server = createServer();
  const create = createDurableFlow('create', server.call('create'), {
    creates: (id) => id,
    serverId: () => 7,
  });
  const { send } = server;
  const { openTab, storage } = createTabs([create, send], { decide: () => 'hold' });
  const [app, other] = [openTab(), openTab()];
  storage.items.set('redux-orchestra/outbox//damaged', '{');
  await app.dispatch([
    create.enqueue(localId('a')),
    send.enqueue('held'),
    create.enqueue(localId('b')),
  ]);
  await server.answer();
  await server.refuse(refusal());
  await other.dispatch([create.enqueue(localId('c')), send.enqueue(localId('b'))]);
  app.dispatch(send(localId('c')));
  const count = await app.dispatch(discardJobs());
  await app.dispatch(cancelAll());
  await settle();
  assert.deepEqual(
    [count, [...storage.items.keys()], server.requests.length, other.pending()],
    [6, [SPARE, WRITER], 3, []],
  );
});

test('synced waits for the jobs so far in any tab, and says whether all have ended', async () => {
  const { app, server, send, openTab } = setUp();
  const other = openTab();
  assert.equal(await app.dispatch(synced()), true);
  await other.dispatch(send.enqueue(1));
  app.dispatch(send(2));
  const first = watch(app.dispatch(synced()));
  app.dispatch(send(3));
  const second = watch(app.dispatch(synced()));
  await server.refuse(refusal()).then(settle);
  assert.equal(first.state, 'pending');
  await server.answer().then(settle);
  assert.deepEqual([first.value, second.state], [true, 'pending']);
  await server.refuse(refusal(412));
  assert.equal(second.value, false);

  await app.dispatch([discardJobs(), send.enqueue(4)]);
  const third = app.dispatch(synced());
  await close(app.box);
  assert.deepEqual([await third, await app.dispatch(synced())], [false, false]);
});

for (const [how, wrap] of Object.entries({
  'as its step': (step) => step,
  'behind a thunk': (step) => (dispatch) => dispatch(step),
})) {
  test(`synced inside a stage, ${how}, fails that stage`, async () => {
    captureConsole();
    const flow = createDurableFlow('f', () => wrap(synced()));
    const app = createApp();
    app.open([flow], { decide: () => 'fail' });
    assert.match((await app.dispatch(flow())).payload.message, /synced\(\) is inside a stage/);
  });
}

test('without an open outbox, discardJobs and cancelJobs fail, and the sign-out goes on', async () => {
  const { app, send } = setUp();
  await app.dispatch(send.enqueue());
  await close(app.box);
  const signOut = ensure(discardJobs(), () => [cancelAll(), act('signedOut')]);
  for (const step of [cancelJobs(), signOut])
    assert.match((await rejectionOf(app.dispatch(step))).message, /Jobs\(\) needs an open outbox/);
  assert.deepEqual([app.types().at(-1), await app.dispatch(retryJobs())], ['signedOut', 0]);
});

for (const [why, spoil] of Object.entries({
  'the outbox closes meanwhile': (app) => queueMicrotask(() => app.box.abort()),
  'the storage cannot remove a job': ({ storage }) =>
    (storage.before = (operation) => operation === 'remove' && Promise.reject(new Error('Disk'))),
  "a job's tab does not answer": (_, other) => (other.tab.isBusy = true),
})) {
  test(`discardJobs fails if ${why}`, async () => {
    const clock = useClock();
    const { app, send, openTab, storage } = setUp();
    const other = openTab();
    await app.dispatch(send.enqueue(1));
    await other.dispatch(send.enqueue(2));
    await settle();
    const discarded = watch(app.dispatch(discardJobs()));
    spoil(app, other);
    await settle();
    await clock.tick(2600).then(settle);
    await clock.tick(2400);
    await settle();
    assert.match(discarded.error?.message, /discardJobs\(\) could not remove every job/);
    assert.ok(storage.jobKeys().length);
  });
}

for (const whose of ['its own', "another tab's"]) {
  test(`discardJobs waits for ${whose} job whose outcome is just being stored`, async () => {
    const { app, server, send, openTab, storage } = setUp();
    const other = openTab();
    const writing = deferred();
    app.dispatch(send());
    await settle();
    storage.before = (operation) => operation === 'set' && writing.promise;
    await server.answer();
    const count = (whose === 'its own' ? app : other).dispatch(discardJobs());
    await settle();
    writing.resolve();
    assert.deepEqual([await count, app.types().at(-1)], [0, 'send/success']);
  });
}

test('after a reset of the root state, the list is right again when that dispatch returns', async () => {
  const { send, answer } = createServer();
  const app = createApp();
  const root = combineReducers({ outbox: outboxReducer });
  app.replaceReducer((state, action) =>
    root(action.type === 'reset' ? undefined : { outbox: state.outbox }, action),
  );
  app.open([send]);
  await app.dispatch([send.enqueue(1), send.enqueue(2)]);
  const look = () => [args(app.pending()), selectIsOutboxOpen(app.getState())];
  app.dispatch(act('reset'));
  assert.deepEqual(look(), [[1, 2], true]);
  await answer();
  assert.deepEqual(await app.dispatch([act('reset'), look]), [[2], true]);
});

test('a job that is found with its outcome waits for the end of a pause, but not at a sign-out', async () => {
  const { app, send, answer, openTab, storage } = setUp({ flush: () => Promise.reject(refusal()) });
  app.dispatch(send(1));
  await answer();
  const next = openTab({ paused: () => true, flush: undefined });
  await settle();
  assert.deepEqual(next.types(), ['send/start']);
  await next.dispatch(discardJobs());
  assert.deepEqual([next.types(), storage.jobKeys()], [['send/start', 'send/success'], []]);
});

test('a state that release 0.4 has saved is ignored', () => {
  const saved = { jobBuckets: { 0: [{ order: 1, job: { id: 'old' } }] }, marks: { isOpen: true } };
  const state = { outbox: outboxReducer(saved, act('init')) };
  assert.deepEqual([selectPending(state), selectIsOutboxOpen(state)], [[], false]);
});

test.run();
