import assert from 'node:assert/strict';
import { createAction } from '@reduxjs/toolkit';
import { createOrchestra, parallel, sequence } from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import {
  act,
  captureConsole,
  createStore,
  deferred,
  fail,
  give,
  group,
  rejectionOf,
  throwing,
  TYPES,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('groups');

const throwOn = (type, error) => ({
  onAction(action) {
    if (action.type === type) throw error;
  },
});

test('a group dispatches exactly START and SUCCESS, and resolves with the end action', async () => {
  const store = createStore();
  const run = store.dispatch(group([() => give(1), () => give(2)]));
  assert.equal(await run, store.actions[1]);
  assert.deepEqual(store.actions, [{ type: 'START' }, { type: 'SUCCESS', payload: [1, 2] }]);
  assert.deepEqual(await run.unwrap(), [1, 2]);
});

test('a failed group resolves with ERROR, unwrap throws, and meta is on every action', async () => {
  const store = createStore();
  const meta = { id: 1 };
  const run = store.dispatch(group([() => fail('no')], { meta }));
  assert.equal(await run, store.actions[1]);
  assert.deepEqual(store.actions, [
    { type: 'START', meta },
    { type: 'ERROR', payload: 'no', error: true, meta },
  ]);
  assert.equal(await rejectionOf(run.unwrap()), 'no');
});

test('abort ends in ABORT, or else in ERROR, with meta.aborted', async () => {
  for (const types of [TYPES, [...TYPES, 'ABORT']]) {
    const meta = { id: 1 };
    const run = createStore().dispatch({ types, payload: [() => deferred().step], meta });
    run.abort('why');
    const { payload, ...rest } = await run;
    assert.deepEqual(rest, { type: types.at(-1), error: true, meta: { id: 1, aborted: true } });
    assert.deepEqual([payload.name, payload.cause, meta], ['AbortError', 'why', { id: 1 }]);
  }
});

test('a creator is called without arguments at its turn, and other entries are steps', async () => {
  const store = createStore();
  const gate = deferred();
  const calls = [];
  const creator = (...args) => calls.push(args) && act('b');
  const entries = [
    () => gate.step,
    creator,
    act('c'),
    [act('d'), act('e')],
    null,
    sequence([give(5)]),
  ];
  const run = store.dispatch(group(entries, { sequence: true }));
  assert.deepEqual(calls, []);
  gate.resolve();
  assert.equal(await run.unwrap(), 5);
  assert.deepEqual(calls, [[]]);
  assert.deepEqual(store.types(), ['START', 'b', 'c', 'd', 'e', 'SUCCESS']);
});

test('types may be creators, and Toolkit creators may be entries', async () => {
  const store = createStore();
  const named = Object.assign(() => {}, { toString: () => 'B' });
  await store.dispatch({ types: [createAction('A'), named, 'C'], payload: [createAction('x')] });
  assert.deepEqual(store.types(), ['A', 'x', 'B']);
});

test('empty and nested groups work, and a nested group gives its payload', async () => {
  const store = createStore();
  assert.deepEqual(await store.dispatch(group([])), { type: 'SUCCESS', payload: [] });
  assert.deepEqual(
    await store.dispatch(group([() => group([() => give(1)]), group([])])).unwrap(),
    [[1], []],
  );
});

test('a group that fails inside an array stops it', async () => {
  const store = createStore();
  assert.equal(await rejectionOf(store.dispatch([group([() => fail('no')]), act('late')])), 'no');
  assert.deepEqual(store.types(), ['START', 'ERROR']);
});

test('guarantee 6: a creator that throws, or returns no step, ends in ERROR', async () => {
  captureConsole();
  const store = createStore();
  assert.equal((await store.dispatch(group([throwing('no'), () => act('late')]))).payload, 'no');
  assert.match(
    (await store.dispatch(group([() => 'text']))).payload.message,
    /result of payload\[0\]/,
  );
  assert.deepEqual(store.types(), ['START', 'ERROR', 'START', 'ERROR']);
});

test('guarantee 6: nested groups end from the inside out on abort', () => {
  const store = createStore();
  const inner = { types: ['in', 'in ok', 'in error'], payload: [() => deferred().step] };
  store.dispatch(group([inner])).abort();
  assert.deepEqual(store.types(), ['START', 'in', 'in error', 'ERROR']);
});

test('guarantee 6: a reducer that throws on SUCCESS rejects the run, and no ERROR follows', async () => {
  const store = createStore(throwOn('SUCCESS', 'broken'));
  assert.equal(await rejectionOf(store.dispatch(group([() => give()]))), 'broken');
  assert.equal(await rejectionOf(store.dispatch(group([]))), 'broken');
  assert.deepEqual(store.types(), ['START', 'START']);
});

test('a reducer that throws on ERROR rejects the run, and one on START ends in ERROR', async () => {
  captureConsole();
  const failing = group([() => fail('no')]);
  assert.equal(
    await rejectionOf(createStore(throwOn('ERROR', 'broken')).dispatch(failing)),
    'broken',
  );
  assert.equal((await createStore(throwOn('START', 'broken')).dispatch(failing)).payload, 'broken');
});

test('objects that are no group pass on', () => {
  const store = createStore();
  const others = [
    { type: 'a', payload: [() => {}] },
    { type: 'b', types: TYPES, payload: [] },
    { type: 'c', types: TYPES, payload: [1, () => {}] },
    { type: 'd', types: TYPES, payload: {} },
  ];
  for (const action of others) assert.equal(store.dispatch(action), action);
  store.dispatch({ type: 'e', types: TYPES, payload: [() => null] });
  assert.deepEqual(store.types(), ['a', 'b', 'c', 'd', 'START', 'SUCCESS']);
});

test('serializeError maps the error in the action, never the one that unwrap throws', async () => {
  const error = new Error('no');
  const serializeError = ({ message }) => ({ message });
  const store = createStore({ middleware: [createOrchestra({ serializeError }), thunk] });
  const run = store.dispatch(group([() => fail(error)]));
  assert.deepEqual((await run).payload, { message: 'no' });
  assert.equal(await rejectionOf(run.unwrap()), error);
  assert.ok((await rejectionOf(store.dispatch(group([() => fail(null)])))) instanceof TypeError);
  assert.deepEqual(store.types(), ['START', 'ERROR', 'START', 'ERROR']);
});

const limited = {
  group: (steps, concurrency) =>
    group(
      steps.map((step) => () => step),
      { concurrency },
    ),
  parallel: (steps, concurrency) => parallel(steps, { concurrency }),
};

for (const [name, limit] of Object.entries(limited)) {
  test(`${name}: 20 steps run 3 at a time, a free slot is refilled, and results keep order`, async () => {
    const gates = Array.from({ length: 20 }, deferred);
    const run = createStore().dispatch(
      limit(
        gates.map((gate) => gate.step),
        3,
      ),
    );
    // The first two stay busy, so all the others go through one slot.
    for (let index = 2; index < 20; index++) {
      await flush();
      assert.deepEqual(
        gates.map((gate) => gate.starts),
        gates.map((_, at) => Number(at <= index)),
      );
      gates[index].resolve(index);
    }
    gates[1].resolve(1);
    gates[0].resolve(0);
    assert.deepEqual(
      await run.unwrap(),
      gates.map((_, index) => index),
    );
  });

  test(`${name}: a limit of 1 inside a limit of 1 finishes`, async () => {
    const inner = limit([give(1), () => 2], 1);
    assert.deepEqual(
      await createStore()
        .dispatch(limit([inner, inner], 1))
        .unwrap(),
      [
        [1, 2],
        [1, 2],
      ],
    );
  });

  test(`${name}: no waiting step starts after a failure or an abort`, async () => {
    const store = createStore();
    const late = deferred();
    assert.equal(
      await rejectionOf(store.dispatch(limit([fail('no'), late.step], 1)).unwrap()),
      'no',
    );
    store.dispatch(limit([late.step, late.step], 1)).abort();
    await flush();
    assert.equal(late.starts, 0);
  });
}

test.run();
