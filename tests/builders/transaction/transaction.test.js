import assert from 'node:assert/strict';
import { recover, RollbackError, task, transaction, undoable } from 'redux-orchestra';
import {
  act,
  createStore,
  deferred,
  fail,
  give,
  rejectionOf,
  throwing,
  watch,
} from '../../harness/store.js';
import { flush, suite, takeUnhandled } from '../../harness/suite.js';

const test = suite('transactions');

const write = (name, step = give(name)) => undoable(step, (result) => act(`undo ${name}`, result));

test("A and B succeed and C fails: B is undone, then A, and the caller gets C's error", async () => {
  const store = createStore();
  assert.equal(
    await rejectionOf(
      store.dispatch(transaction([write('A'), write('B'), write('C', fail('no'))])),
    ),
    'no',
  );
  assert.deepEqual(store.actions, [act('undo B', 'B'), act('undo A', 'A')]);
});

test('a transaction that succeeds undoes nothing, and a skipped step has no undo', async () => {
  const store = createStore();
  assert.equal(await store.dispatch(transaction([write('A')])), 'A');
  await rejectionOf(store.dispatch(transaction([write('B', false), fail()])));
  assert.deepEqual(store.actions, []);
});

for (const [cause, stop] of Object.entries({
  failure: (_, gate) => gate.reject('no'),
  abort: (run) => run.abort(),
})) {
  test(`a sibling that succeeds after the ${cause} is undone too`, async () => {
    const store = createStore();
    const [slow, gate] = [deferred(), deferred()];
    const run = store.dispatch(
      transaction([write('A'), [[write('B', slow.step), act('late')], gate.step]]),
    );
    const seen = watch(run);
    await flush();
    stop(run, gate);
    await flush();
    assert.deepEqual([seen.state, store.actions], ['pending', []]);
    slow.resolve();
    await flush();
    assert.deepEqual([seen.state, store.types()], ['rejected', ['undo B', 'undo A']]);
  });
}

test('undos run one at a time, safe from abort', async () => {
  const store = createStore();
  const gate = deferred();
  const run = store.dispatch(
    transaction([write('A', act('a')), undoable(act('b'), () => gate.step), throwing('no')]),
  );
  run.abort();
  assert.deepEqual(store.types(), ['a', 'b']);
  gate.resolve();
  assert.equal(await rejectionOf(run), 'no');
  assert.deepEqual(store.types(), ['a', 'b', 'undo A']);
});

test('a failing undo does not stop the others, and gives a RollbackError', async () => {
  const store = createStore();
  const steps = [
    write('A'),
    undoable(give(), throwing('two')),
    undoable(give(), () => fail('one')),
    fail('no'),
  ];
  const error = await rejectionOf(store.dispatch(transaction(steps)));
  assert.ok(error instanceof RollbackError);
  assert.deepEqual(
    [error.name, error.cause, error.errors],
    ['RollbackError', 'no', ['one', 'two']],
  );
  assert.deepEqual(store.types(), ['undo A']);
});

test('an undo that fails after an abort is not silent', async () => {
  createStore()
    .dispatch([transaction([undoable(act('a'), () => fail('no')), deferred().step])])
    .abort();
  const [error, ...others] = await takeUnhandled();
  assert.deepEqual([error.name, error.cause.name, others], ['RollbackError', 'AbortError', []]);
});

test('an inner transaction hands its undos to the outer one, in the order of success', async () => {
  const store = createStore();
  const gate = deferred();
  const inner = transaction([write('A', act('a')), gate.step]);
  const run = store.dispatch(transaction([[inner, write('B', act('b'))], fail('no')]));
  gate.resolve();
  await rejectionOf(run);
  assert.deepEqual(store.types(), ['a', 'b', 'undo B', 'undo A']);
});

test('an inner transaction that fails undoes its own steps, once', async () => {
  const store = createStore();
  await rejectionOf(
    store.dispatch(transaction([write('A'), recover(transaction([write('B'), fail()])), fail()])),
  );
  assert.deepEqual(store.types(), ['undo B', 'undo A']);
});

test("a transaction passes through a task's dispatch, and undoable fails outside one", async () => {
  const store = createStore();
  await rejectionOf(
    store.dispatch(transaction([task(({ dispatch }) => dispatch(write('A'))), fail()])),
  );
  const outside = (dispatch) => dispatch(write('B', act('never')));
  assert.match(
    (await rejectionOf(store.dispatch(transaction(outside)))).message,
    /outside a transaction/,
  );
  assert.deepEqual(store.types(), ['undo A']);
});

test.run();
