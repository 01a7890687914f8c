import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import {
  act,
  answering,
  createStore,
  leftovers,
  rejectionOf,
  stalled,
  throwing,
  watch,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('inbox');

test('it hears an answer that comes at once', async () => {
  const { dispatch } = createStore({
    middleware: [o.orchestra, thunk, answering({ ask: act('answer') })],
  });
  const run = dispatch(o.inbox('answer', ({ next }) => [act('ask'), next]));
  assert.deepEqual([await run, leftovers(run)], [act('answer'), 0]);
});

test('waiting steps are served in order, an aborted one takes nothing, and drain takes the rest', async () => {
  const { dispatch } = createStore();
  const run = dispatch(
    o.inbox('job', ({ next, drain }) =>
      o.parallel([
        o.settled([o.abortOn('stop', next)]),
        next,
        next,
        [o.waitFor('go'), drain],
        [o.waitFor('go'), drain],
      ]),
    ),
  );
  for (const action of [act('stop'), ...[1, 2, 3, 4].map((id) => act('job', id)), act('go')])
    dispatch(action);
  assert.deepEqual((await run).slice(1), [
    act('job', 1),
    act('job', 2),
    [act('job', 3), act('job', 4)],
    [],
  ]);
});

test('it serves a cleanup after an abort, and then next and drain fail', async () => {
  const { dispatch, types } = createStore();
  let box;
  const run = dispatch(
    o.inbox('a', (given) => o.ensure(stalled, () => [(box = given).next, act('served')])),
  );
  run.abort();
  const late = rejectionOf(dispatch(box.next));
  dispatch(act('a'));
  assert.deepEqual(types(), ['a', 'served']);
  for (const error of [late, rejectionOf(dispatch(box.next)), rejectionOf(dispatch(box.drain))]) {
    assert.match((await error).message, /inbox has ended/);
  }
  assert.equal(leftovers(run), 0);
});

test('too many kept actions, or a predicate that throws, fail it', async () => {
  const { dispatch } = createStore();
  const full = watch(dispatch(o.inbox('a', () => stalled, { limit: 2 })));
  const broken = rejectionOf(dispatch(o.inbox(throwing('no'), () => stalled)));
  await dispatch([act('a'), act('a')]);
  assert.deepEqual([full.state, await broken], ['pending', 'no']);
  dispatch(act('a'));
  await flush();
  assert.equal(full.error.name, 'RangeError');
});

test('it is work for idle and cancelAll, even around a watcher', async () => {
  const { dispatch } = createStore();
  const run = watch(dispatch(o.inbox('a', () => o.watch('b', () => null))));
  const idle = watch(dispatch(o.idle()));
  await flush();
  assert.equal(idle.state, 'pending');
  await dispatch(o.cancelAll());
  assert.equal(run.error.name, 'AbortError');
});

test.run();
