import assert from 'node:assert/strict';
import {
  abortOn,
  chain,
  ensure,
  parallel,
  race,
  recover,
  settled,
  timeout,
  when,
} from 'redux-orchestra';
import {
  act,
  createStore,
  deferred,
  fail,
  give,
  group,
  rejectionOf,
  throwing,
  useClock,
  watch,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('parallel, settled, race, chain, when, recover and ensure');

const waiting = () => group([() => deferred().step]);
const selfAborted = () => abortOn(AbortSignal.abort('own'), act('never'));

test('parallel gives the shape that it got, and an array in it is a sequence', async () => {
  const store = createStore();
  assert.deepEqual(await store.dispatch(parallel({ a: give(1), b: [give(2), give(3)], c: null })), {
    a: 1,
    b: 3,
    c: undefined,
  });
  assert.deepEqual(await store.dispatch(parallel({})), {});
  assert.deepEqual(Object.keys(await store.dispatch(parallel({ ['__proto__']: give(1) }))), [
    '__proto__',
  ]);
});

test('onProgress is told of each step, and an action that it returns is dispatched', async () => {
  const store = createStore();
  await store.dispatch(
    parallel([give(), act('a')], { onProgress: (progress) => act('at', progress) }),
  );
  assert.deepEqual(store.actions, [
    act('a'),
    act('at', { done: 1, total: 2 }),
    act('at', { done: 2, total: 2 }),
  ]);
  const seen = [];
  await store.dispatch(settled([fail(), give()], { onProgress: ({ done }) => seen.push(done) }));
  assert.deepEqual(seen, [1, 2]);
  assert.equal(
    await rejectionOf(store.dispatch(parallel([give()], { onProgress: throwing('no') }))),
    'no',
  );
});

test('one of three fails: parallel aborts the others, and settled gives three outcomes', async () => {
  const store = createStore();
  assert.equal(
    await rejectionOf(store.dispatch(parallel([waiting(), fail('no'), waiting()]))),
    'no',
  );
  assert.deepEqual(
    store.actions.slice(2).map(({ meta, payload }) => [meta.aborted, payload.cause]),
    [
      [true, 'no'],
      [true, 'no'],
    ],
  );
  assert.deepEqual(await store.dispatch(settled([[give(), give(1)], fail('no'), give(3)])), [
    { status: 'fulfilled', value: 1 },
    { status: 'rejected', reason: 'no' },
    { status: 'fulfilled', value: 3 },
  ]);
});

test('a step that is aborted on its own aborts the steps around it, but not settled or race', async () => {
  const store = createStore();
  assert.equal(
    (await rejectionOf(store.dispatch([recover(selfAborted()), act('late')]))).cause,
    'own',
  );
  assert.equal((await store.dispatch(settled([selfAborted()])))[0].reason.name, 'AbortError');
  assert.equal(await store.dispatch(race([selfAborted(), give(1)])), 1);
  assert.equal(
    (await rejectionOf(store.dispatch(race([selfAborted(), selfAborted()])))).name,
    'AbortError',
  );
  assert.deepEqual(store.actions, []);
});

test('race: the first to settle decides, the others are aborted, and falsy entries take no part', async () => {
  const store = createStore();
  assert.equal(await store.dispatch(race([null, waiting(), give(1)])), 1);
  assert.equal(await rejectionOf(store.dispatch(race([waiting(), fail('no')]))), 'no');
  assert.deepEqual(store.types(), ['START', 'ERROR', 'START', 'ERROR']);
  assert.equal(await store.dispatch(race([false, null])), undefined);
});

test('chain hands over the result and the state, and stops on failure', async () => {
  const store = createStore();
  const next = (result, { getState }) => [act('b'), give([result, getState().count])];
  assert.deepEqual(await store.dispatch(chain([act('a'), give(1)], next)), [1, 1]);
  assert.equal(await rejectionOf(store.dispatch(chain(fail('no'), next))), 'no');
  assert.equal(await rejectionOf(store.dispatch(chain(null, throwing('own')))), 'own');
  assert.deepEqual(store.types(), ['a', 'b']);
});

test('when tests the state at its turn', async () => {
  const store = createStore();
  const once = when((state) => state.count === 1, act('once'));
  assert.equal(await store.dispatch([once, act('a'), once, once]), undefined);
  assert.deepEqual(store.types(), ['a', 'once']);
});

test('recover catches a failure, with or without a handler, but not its own', async () => {
  const store = createStore();
  assert.equal(await store.dispatch(recover(fail('no'), give)), 'no');
  assert.equal(await store.dispatch(recover(throwing('no'))), undefined);
  assert.equal(await store.dispatch(recover(give(1), give)), 1);
  assert.equal(
    await rejectionOf(store.dispatch(recover(fail('no'), () => fail('again')))),
    'again',
  );
});

test('guarantee 7: a run settles after its cleanup, which outer aborts do not reach', async () => {
  const store = createStore();
  const gate = deferred();
  const run = store.dispatch(group([ensure(deferred().step, () => [gate.step, act('clean')])]));
  const seen = watch(run);
  run.abort();
  run.abort();
  await flush();
  assert.equal(seen.state, 'pending');
  gate.resolve();
  await run;
  assert.deepEqual(store.types(), ['START', 'clean', 'ERROR']);
});

test('guarantee 7: a timeout inside the cleanup bounds it', async () => {
  const clock = useClock();
  const seen = watch(createStore().dispatch(ensure(give(), () => timeout(50, deferred().step))));
  await clock.tick(50);
  assert.equal(seen.error.name, 'TimeoutError');
});

test('a failing cleanup fails a step that had succeeded, and hides no earlier error', async () => {
  const store = createStore();
  assert.equal(await store.dispatch(ensure(give(1), () => give(2))), 1);
  assert.equal(await rejectionOf(store.dispatch(ensure(give(1), () => fail('late')))), 'late');
  assert.equal(await rejectionOf(store.dispatch(ensure(fail('early'), throwing('late')))), 'early');
});

test('a failure that is still cleaning up is not hidden by a later abort', async () => {
  const gate = deferred();
  const run = createStore().dispatch([ensure(throwing('no'), () => gate.step)]);
  run.abort();
  gate.resolve();
  assert.equal(await rejectionOf(run), 'no');
});

test('a hole in an array is a skipped step', async () => {
  const store = createStore();
  const steps = Object.assign([], { 0: give(1), 2: give(3) });
  const runs = [parallel(steps), settled(steps), [steps]].map((step) =>
    watch(store.dispatch(step)),
  );
  await flush();
  const results = [1, undefined, 3];
  assert.deepEqual(
    runs.map(({ value }) => value),
    [results, results.map((value) => ({ status: 'fulfilled', value })), results],
  );
});

test.run();
