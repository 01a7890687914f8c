import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { chain, createFlow, createOrchestra, delay, sequence } from 'redux-orchestra';
import { thunk } from 'redux-thunk';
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
import { flush, suite, takeUnhandled } from '../../harness/suite.js';

const test = suite('arrays');

test('guarantee 1: a step starts after the one before, and sees its state', async () => {
  const store = createStore();
  const gate = deferred();
  const run = store.dispatch([act('a'), gate.step, act('b'), (_, getState) => getState().count]);
  await flush();
  assert.deepEqual(store.types(), ['a']);
  gate.resolve();
  assert.equal(await run, 2);
});

test('guarantee 1: parallel steps start in index order, and their results keep it', async () => {
  const store = createStore();
  const [slow, fast] = [deferred(), deferred()];
  const run = store.dispatch([[[act('a'), slow.step], [act('b'), fast.step], act('c')]]);
  assert.deepEqual(store.types(), ['a', 'b', 'c']);
  fast.resolve('fast');
  await flush();
  slow.resolve('slow');
  assert.deepEqual(await run, ['slow', 'fast', act('c')]);
});

test('guarantee 2: plain actions have reached the reducer when dispatch returns', () => {
  const store = createStore();
  store.dispatch([act('a'), [act('b'), [act('c'), group([() => act('d')])]], act('e')]);
  assert.deepEqual(store.types(), ['a', 'b', 'c', 'START', 'd', 'SUCCESS', 'e']);
});

test('a run is a native promise, and empty arrays and falsy steps give undefined', async () => {
  const store = createStore();
  const run = store.dispatch([]);
  assert.equal(Object.getPrototypeOf(run), Promise.prototype);
  assert.equal(await run, undefined);
  assert.deepEqual(await store.dispatch([[]]), []);
  assert.equal(await store.dispatch([act('a'), null]), undefined);
  assert.deepEqual(await store.dispatch([[0, '', false, give(1)]]).unwrap(), [
    undefined,
    undefined,
    undefined,
    1,
  ]);
});

test('a flow may be frozen and run twice, and its owner may empty it', async () => {
  const store = createStore();
  const frozen = Object.freeze([give(1), Object.freeze([act('a'), give(2)])]);
  assert.deepEqual(await Promise.all([store.dispatch(frozen), store.dispatch(frozen)]), [
    [act('a'), 2],
    [act('a'), 2],
  ]);
  const inner = [act('c')];
  const owned = [give(), act('b'), inner];
  const run = store.dispatch(owned);
  owned.length = inner.length = 0;
  await run;
  assert.deepEqual(store.types(), ['a', 'a', 'b', 'c']);
});

test('a step that empties the dispatched array does not change the run', async () => {
  const store = createStore();
  const owned = [() => void (owned.length = 0), act('a')];
  await store.dispatch(owned);
  assert.deepEqual(store.types(), ['a']);
});

test('guarantee 4: the caller gets the very value that was thrown, and nothing new starts', async () => {
  const store = createStore();
  for (const error of [new Error('no'), undefined, null, 0, 'text', { code: 1 }]) {
    assert.equal(await rejectionOf(store.dispatch([fail(error), act('late')])), error);
    assert.equal(await rejectionOf(store.dispatch([[throwing(error), act('late')]])), error);
  }
  assert.deepEqual(store.types(), []);
});

test('guarantee 4: a sibling that is midway through its sequence dispatches nothing more', async () => {
  const store = createStore();
  const gate = deferred();
  const run = store.dispatch([[[act('b1'), gate.step, act('b2')], fail('no')], act('after')]);
  assert.equal(await rejectionOf(run), 'no');
  gate.resolve();
  await flush();
  assert.deepEqual(store.types(), ['b1']);
});

test('guarantee 5: abort rejects with AbortError, and a second one does nothing', async () => {
  const store = createStore();
  const gate = deferred();
  const run = store.dispatch([[[gate.step, act('late')]], act('later')]);
  const { abort } = run;
  abort('first');
  abort('second');
  const error = await rejectionOf(run);
  assert.ok(error instanceof Error);
  assert.deepEqual([error.name, error.cause], ['AbortError', 'first']);
  assert.equal(await rejectionOf(run.unwrap()), error);
  gate.resolve();
  await flush();
  assert.deepEqual(store.types(), []);
});

test('guarantee 5: abort is safe from a step, from a subscriber and after the end', async () => {
  const store = createStore();
  const own = store.dispatch([give(), () => own.abort(), act('late')]);
  assert.equal((await rejectionOf(own)).name, 'AbortError');

  const other = store.dispatch([give(), [act('a'), act('late')]]);
  const unsubscribe = store.subscribe(() => other.abort());
  await rejectionOf(other);
  unsubscribe();

  const done = store.dispatch([give(1)]);
  await done;
  done.abort();
  assert.equal(await done.unwrap(), 1);
  assert.deepEqual(store.types(), ['a']);
});

test('guarantee 7: an aborted run does not wait for a promise that cannot be stopped', async () => {
  const run = createStore().dispatch([deferred().step]);
  const seen = watch(run);
  run.abort();
  await flush();
  assert.equal(seen.state, 'rejected');
});

test('guarantee 8: a failed array that nobody awaits is one unhandled rejection', async () => {
  const store = createStore();
  store.dispatch([[fail('first'), fail('second'), group([() => fail('third')])]]);
  assert.deepEqual(await takeUnhandled(), ['first']);
  store.dispatch([[fail('later'), throwing('at once')]]);
  assert.deepEqual(await takeUnhandled(), ['at once']);
});

test('guarantee 8: an aborted run, a failed group and an unwrapped run are silent', async () => {
  const store = createStore();
  store.dispatch([deferred().step]).abort();
  store.dispatch(group([() => fail('no')]));
  await rejectionOf(store.dispatch([fail('no')]).unwrap());
  assert.deepEqual(await takeUnhandled(), []);
});

test('abort is a state of the run: an error named AbortError is a failure', async () => {
  const error = new DOMException('own', 'AbortError');
  const end = await createStore().dispatch(group([() => fail(error)]));
  assert.deepEqual(end, { type: 'ERROR', payload: error, error: true });
});

test('guarantee 11: a million synchronous steps finish, in sequence and in parallel', async () => {
  let count = 0;
  const store = createStore({ middleware: [createOrchestra(), () => () => () => ++count] });
  const steps = new Array(1_000_000).fill(act('a'));
  assert.equal(await store.dispatch(steps), 1_000_000);
  assert.equal((await store.dispatch([steps])).length, 1_000_000);
  assert.equal(
    await store.dispatch(new Array(100_000).fill([[act('a')]])).then(() => count),
    2_100_000,
  );
});

test('guarantee 11: 256 levels run, and 257 are refused', async () => {
  const nest = (levels) => (levels ? [nest(levels - 1)] : act('a'));
  const store = createStore();
  await store.dispatch(nest(256));
  assert.throws(() => store.dispatch(nest(257)), RangeError);
  assert.deepEqual(store.types(), ['a']);
});

test('guarantee 11: a recursive poller runs 100,000 rounds in constant depth, then aborts', async () => {
  const clock = useClock();
  const store = createStore();
  let rounds = 0;
  const poll = () => chain(give(), () => [++rounds < 100_000 ? null : delay(1000), poll()]);
  const run = store.dispatch(poll());
  await clock.tick(2000);
  assert.equal(rounds, 100_002);
  let depth = 0;
  for (let frame = run.orchestraFrame; frame; frame = frame.lastChild) depth++;
  assert.ok(depth <= 4, `depth ${depth}`);
  run.abort();
  assert.equal((await rejectionOf(run)).name, 'AbortError');
  assert.equal(clock.timers(), 0);
});

test('guarantee 11: synchronous recursion needs no stack', async () => {
  const down = (left) => chain(null, () => (left ? sequence([down(left - 1)]) : () => 'done'));
  assert.equal(await createStore().dispatch(down(100_000)), 'done');
});

test('guarantee 11: recursion through groups or named flows is nesting, and ends in a RangeError', async () => {
  const flow = createFlow('flow', () => [give(), flow()]);
  const inGroup = () => group([() => give(), inGroup], { sequence: true });
  for (const step of [flow(), inGroup()]) {
    assert.match(
      (await rejectionOf(createStore().dispatch(step).unwrap())).message,
      /over 256 levels/,
    );
  }
});

test('guarantee 5: abort reaches the end of a long line of thunks that return runs', async () => {
  const store = createStore();
  const down = (left) => (dispatch) =>
    dispatch([give(), left ? down(left - 1) : group([() => deferred().step])]);
  const run = store.dispatch([down(20_000)]);
  await flush();
  run.abort();
  assert.deepEqual(store.types(), ['START', 'ERROR']);
  assert.equal((await rejectionOf(run)).name, 'AbortError');
});

test('aborted branches end in index order, however deep each is', () => {
  const store = createStore();
  const waiting = (name) => ({ types: ['start', 'ok', name], payload: [() => deferred().step] });
  store.dispatch([[waiting('a'), [[[waiting('b')]]], waiting('c')]]).abort();
  assert.deepEqual(store.types().slice(3), ['a', 'b', 'c']);
});

test('guarantee 12: arrays and promises of another realm work', async () => {
  const flow = runInNewContext('[[() => Promise.resolve(1), [() => 2]]]');
  assert.deepEqual(await createStore().dispatch(flow), [1, 2]);
});

test('asyncStart puts off the first step by a microtask, and abort can come before it', async () => {
  const store = createStore({ middleware: [createOrchestra({ asyncStart: true }), thunk] });
  store.dispatch([act('a'), [act('b')]]);
  store.dispatch([act('never')]).abort();
  store.dispatch(group([]));
  assert.deepEqual(store.types(), ['START', 'SUCCESS']);
  await null;
  assert.deepEqual(store.types(), ['START', 'SUCCESS', 'a', 'b']);
});

test.run();
