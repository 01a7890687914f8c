import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import {
  act,
  createStore,
  failAfter,
  leftovers,
  stalled,
  useClock,
  watch,
} from '../../harness/store.js';
import { suite } from '../../harness/suite.js';

const test = suite('maxWait, flush, and a throttle that is aborted at once');

const save = (text, ms = 30) => [act(`${text}?`), o.delay(ms), act(`${text}!`)];

test('typing without a pause saves at each maxWait, and a started save is left to finish', async () => {
  const [clock, { dispatch, types }] = [useClock(), createStore()];
  let run;
  for (let key = 0; key < 8; key++) {
    run = dispatch(o.debounce('k', 50, save(key), { maxWait: 100 }));
    await clock.tick(40);
  }
  await clock.tick(200);
  assert.deepEqual(
    [types().join(' '), clock.timers(), leftovers(run)],
    ['2? 2! 5? 5! 7? 7!', 0, 0],
  );
});

test('cancel and latest stop a step that maxWait has started, and the count ends with its calls', async () => {
  const [clock, { dispatch, types }] = [useClock(), createStore()];
  for (const stop of [o.cancel('k'), o.latest('k', null)]) {
    dispatch(o.debounce('k', 50, save('a'), { maxWait: 10 }));
    await clock.tick(10);
    dispatch(o.debounce('k', 50, save('b'), { maxWait: 10 }));
    dispatch(stop);
    assert.equal(clock.timers(), 0);
  }
  assert.deepEqual(types(), ['a?', 'a?']);
});

test('flush skips the time but not an older step, and follows the call that takes over', async () => {
  const [clock, { dispatch, types }] = [useClock(), createStore()];
  const edit = (text) =>
    dispatch([o.debounce('k', 500, o.shield(save(text))), act(`after ${text}`)]);
  edit('a');
  await clock.tick(500);
  edit('b');
  dispatch([o.flush('k'), act('flushed')]);
  edit('c');
  await clock.tick(60);
  assert.deepEqual(types(), ['a?', 'a!', 'c?', 'c!', 'after c', 'flushed']);
});

test('flush starts a trailing throttle, waits for a queue, and ignores failures', async () => {
  const [clock, { dispatch, types }] = [useClock(), createStore()];
  for (const text of 'ab') dispatch(o.throttle('k', 500, act(text), { trailing: true }));
  watch(dispatch(o.queue('k', failAfter(20, 'no'))));
  const [aborted, flushed] = [dispatch(o.flush('k')), watch(dispatch(o.flush('k')))];
  aborted.abort();
  await clock.tick(19);
  assert.deepEqual([types(), flushed.state], [['a', 'b'], 'pending']);
  await clock.tick(1);
  assert.deepEqual(flushed, { state: 'fulfilled', value: undefined });
  await dispatch(o.queue('k', o.flush('k')));
});

test('only run.abort, in the code that started it, makes a throttle give its window back', async () => {
  const [clock, { dispatch, types }] = [useClock(), createStore()];
  const call = (key, type) => o.throttle(key, 500, [act(type), stalled], { trailing: true });
  const leading = dispatch(call('a', 'leading'));
  dispatch(call('a', 'trailing'));
  leading.abort();
  for (const type of ['first', 'superseding']) dispatch(o.latest('b', call('b', type)));
  const late = dispatch(call('c', 'late'));
  await clock.tick(0);
  late.abort();
  dispatch(call('c', 'later'));
  assert.deepEqual(types(), ['leading', 'trailing', 'first', 'late']);
});

test.run();
