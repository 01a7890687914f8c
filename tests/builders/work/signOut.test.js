import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { act, createStore, deferred, stalled, watch } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('cancelAll beside a cleanup that needs a watcher');

const saving = () => o.parallel([o.waitFor('saved'), act('save')]);
const shielded = {
  'a cleanup': () => o.ensure(stalled, saving),
  'a shield': () => o.shield(saving()),
  'an undo': () => o.transaction([o.undoable(act('write'), saving), stalled]),
  "a task's cleanup": () =>
    o.task(
      ({ defer }) => (defer(async ({ dispatch }) => (await null, dispatch(saving()))), stalled()),
    ),
  'a run that a thunk in a cleanup returns': () =>
    o.ensure(stalled, () => (dispatch) => dispatch(saving())),
};

for (const [name, make] of Object.entries(shielded)) {
  test(`the answer to ${name} is spared, through two watchers, and only until that ends`, async () => {
    const [{ dispatch, types }, request] = [createStore(), deferred()];
    dispatch(o.watch('save', () => act('send')));
    dispatch(
      o.watch('send', () => [request.step, act('saved'), o.ensure(stalled, () => act('stopped'))]),
    );
    dispatch(make());
    const signOut = watch(dispatch([o.cancelAll(), act('signedOut')]));
    await flush();
    assert.equal(signOut.state, 'pending');
    request.resolve();
    await flush();
    assert.deepEqual(types().slice(-3), ['saved', 'stopped', 'signedOut']);
  });
}

test('a shield around the watcher, or around the cancelAll, spares nothing', async () => {
  const { dispatch, types } = createStore();
  const answer = (type) => o.watch(type, () => o.ensure(stalled, () => act(`${type} stopped`)));
  dispatch(o.shield(o.parallel([answer('a'), act('a')])));
  dispatch(answer('b'));
  await dispatch(o.shield([act('b'), o.cancelAll()]));
  assert.deepEqual(types(), ['a', 'b', 'a stopped', 'b stopped']);
});

test("while cancelAll waits for a cleanup, it aborts a watcher's new step that is itself a watcher", async () => {
  const store = createStore();
  const cleanup = deferred();
  store.dispatch(o.watch('open', () => o.watch('ping', () => act('pong'))));
  store.dispatch(o.shield(cleanup.step));
  const run = store.dispatch(o.cancelAll());
  await flush();
  store.dispatch(act('open'));
  await flush();
  store.dispatch(act('ping'));
  cleanup.resolve();
  await run;
  assert.deepEqual(store.types(), ['open', 'ping']);
});

test('steps that were spared before are no new work, so many of them do not silence the watchers', async () => {
  const { dispatch, types } = createStore();
  const gates = Array.from({ length: 150 }, deferred);
  const last = deferred();
  dispatch(o.watch('log', () => stalled));
  dispatch(o.watch('save', () => act('saved')));
  for (const gate of gates) dispatch(o.ensure(stalled, () => [act('log'), gate.step]));
  dispatch(o.ensure(stalled, () => [last.step, saving()]));
  dispatch([o.cancelAll(), act('signedOut')]);
  for (const gate of [...gates, last]) {
    gate.resolve();
    await flush();
  }
  assert.deepEqual(types().slice(-3), ['save', 'saved', 'signedOut']);
});

test('cancelAll still ends if each cleanup sets off a step with the next such cleanup', async () => {
  const { dispatch, types } = createStore();
  const again = o.ensure(stalled, () => [act('again'), async () => {}]);
  dispatch(o.watch('again', () => again));
  dispatch(o.parallel([again, again]));
  await dispatch([o.cancelAll(), act('signedOut')]);
  assert.equal(types().at(-1), 'signedOut');
});

test.run();
