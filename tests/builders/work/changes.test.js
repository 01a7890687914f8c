// idle and cancelAll remember what they have found out about each run. These change a run afterwards.
import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { act, createStore, deferred, stalled, watch } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('work that changes while idle or cancelAll waits');

const watcher = o.watch('never', () => null);
const until = (type, step) => o.race([step, o.waitFor(type)]);
const noting = (name) => o.ensure(stalled, () => act(name));

/** Makes a step wait for a shield, and gives the function that ends the shield. */
async function holdUp({ dispatch }, step) {
  const gate = deferred();
  dispatch(o.shield(gate.step));
  const seen = watch(dispatch([step]));
  await flush();
  return async () => (gate.resolve(), await flush(), seen.state);
}

/** Each starts a run that is nothing to wait for, and gives what turns it into work. */
const turns = {
  'a watcher fails, and its run goes on'({ dispatch }, work) {
    dispatch([o.recover(o.failOn('turn', watcher)), work]);
    return () => dispatch(act('turn'));
  },
  'a task that only watches starts a child'({ dispatch }, work) {
    let start;
    dispatch(o.task((context) => void (start = context.dispatch)(watcher)));
    return () => start(work);
  },
  'an idle is given up, and its run goes on'({ dispatch }, work) {
    dispatch([until('turn', o.idle()), work]);
    return () => dispatch(act('turn'));
  },
  'a caller leaves a shared idle, and its run goes on'({ dispatch }, work) {
    dispatch([o.shared('k', o.idle()), act('idle')]);
    dispatch([until('turn', o.shared('k', null)), work]);
    return () => dispatch(act('turn'));
  },
};

for (const [name, start] of Object.entries(turns)) {
  test(`idle waits after ${name}`, async () => {
    const [store, work, first] = [createStore(), deferred(), deferred()];
    // Once this has ended, idle has seen all the runs before the shield.
    store.dispatch([first.step]);
    const turn = start(store, work.step);
    await flush();
    const release = await holdUp(store, o.idle());
    first.resolve();
    await flush();
    turn();
    assert.deepEqual([await release(), store.types().includes('idle')], ['pending', false]);
    work.resolve();
    assert.equal(await release(), 'fulfilled');
  });
}

for (const name of Object.keys(turns).slice(0, 2)) {
  test(`cancelAll aborts the run after ${name}`, async () => {
    const store = createStore();
    const turn = turns[name](store, noting('aborted'));
    const release = await holdUp(store, o.cancelAll());
    turn();
    await flush();
    assert.equal(store.types().at(-1), 'aborted');
    assert.equal(await release(), 'fulfilled');
  });
}

test('idle waits for a run that only watched, once it is aborted and a shield holds it', async () => {
  const store = createStore();
  const run = store.dispatch(o.shield(watcher));
  const release = await holdUp(store, o.idle());
  run.abort();
  assert.equal(await release(), 'pending');
});

test('idle waits for a circle of shared work, once the idle inside it is given up', async () => {
  const store = createStore();
  const [first, join] = [deferred(), deferred()];
  const holding = (key, other, beside) =>
    o.shared(key, o.parallel([[join.step, o.shared(other, stalled)], beside]));
  store.dispatch([first.step]);
  store.dispatch(holding('a', 'b', until('turn', o.idle())));
  store.dispatch(holding('b', 'a'));
  join.resolve();
  const release = await holdUp(store, o.idle());
  first.resolve();
  await flush();
  store.dispatch(act('turn'));
  assert.equal(await release(), 'pending');
});

test('an idle that a thunk dispatches waits for the run that has only just begun around it', async () => {
  const store = createStore();
  const [beside, work] = [deferred(), deferred()];
  store.dispatch([beside.step]);
  store.dispatch(o.idle());
  const inside = (dispatch) => void dispatch([o.idle(), act('idle')]);
  // This is the moment in which the first idle has nothing left to wait for, but has not ended.
  store.dispatch([beside.step]).then(() => store.dispatch([inside, work.step]));
  beside.resolve();
  await flush();
  assert.deepEqual(store.types(), []);
  work.resolve();
  await flush();
  assert.deepEqual(store.types(), ['idle']);
});

test("a later sweep takes the runs, oldest first, and then each watcher's steps", async () => {
  const store = createStore();
  const listen = (type) => store.dispatch(o.watch(type, ({ payload }) => noting(payload)));
  store.dispatch([o.recover(o.failOn('turn', watcher)), noting('old run')]);
  listen('a');
  await holdUp(store, o.cancelAll());
  listen('b');
  listen('c');
  for (const name of ['b1', 'c1', 'a1', 'c2']) store.dispatch(act(name[0], name));
  store.dispatch(noting('new run'));
  store.dispatch(act('turn'));
  await flush();
  assert.deepEqual(store.types().slice(5), ['old run', 'new run', 'a1', 'b1', 'c1', 'c2']);
});

test('a second cancelAll aborts the run of the first', async () => {
  const store = createStore();
  const release = await holdUp(store, o.cancelAll());
  const second = store.dispatch(o.cancelAll());
  assert.equal(await release(), 'rejected');
  await second;
});

test("the run around one cancelAll's watcher is aborted by another, once it has other work", async () => {
  const store = createStore();
  const inside = o.watch('out', () => o.shield(o.cancelAll()));
  store.dispatch(o.parallel([inside, [o.recover(o.failOn('turn', watcher)), noting('aborted')]]));
  await holdUp(store, act('out'));
  store.dispatch(o.shield(o.cancelAll()));
  await flush();
  store.dispatch(act('turn'));
  await flush();
  assert.deepEqual(store.types(), ['out', 'turn', 'aborted']);
});

test('a shared cancelAll aborts the run of a caller that has left', async () => {
  const store = createStore();
  const signOut = o.shared('out', o.cancelAll());
  const release = await holdUp(store, signOut);
  store.dispatch([until('turn', signOut), noting('aborted')]);
  await flush();
  store.dispatch(act('turn'));
  await flush();
  assert.deepEqual([store.types(), await release()], [['turn', 'aborted'], 'fulfilled']);
});

test("a step that was spared for a shield is aborted by that shield's own cancelAll", async () => {
  const store = createStore();
  const gate = deferred();
  store.dispatch(o.watch('save', () => noting('aborted')));
  store.dispatch(o.shield([act('save'), gate.step, o.cancelAll(), act('done')]));
  store.dispatch(o.shield(o.cancelAll()));
  await flush();
  assert.deepEqual(store.types(), ['save']);
  gate.resolve();
  await flush();
  assert.deepEqual(store.types(), ['save', 'aborted', 'done']);
});

test.run();
