import assert from 'node:assert/strict';
import {
  cancel,
  createFlow,
  createOrchestra,
  delay,
  ensure,
  latest,
  queue,
  retry,
  task,
  timeout,
} from 'redux-orchestra';
import {
  act,
  createStore,
  deferred,
  fail,
  give,
  giveAfter,
  group,
  rejectionOf,
  throwing,
  useClock,
  watch,
} from '../../harness/store.js';
import { flush, suite, takeUnhandled } from '../../harness/suite.js';

const test = suite('task');

test('a task gets the state and extra, needs no thunk middleware, and may be synchronous', async () => {
  const store = createStore({ middleware: [createOrchestra({ extra: 'api' })] });
  const run = store.dispatch([
    task(({ dispatch }) => void dispatch(act('a'))),
    act('b'),
    task(({ getState, extra }) => [getState().count, extra]),
  ]);
  assert.deepEqual(store.types(), ['a', 'b']);
  assert.deepEqual(await run, [2, 'api']);
});

test("a child's failure is the function's to catch, or else one unhandled rejection", async () => {
  const store = createStore();
  assert.equal(
    await store.dispatch(task(({ dispatch }) => dispatch(fail('no')).catch((error) => error))),
    'no',
  );
  assert.equal(await store.dispatch(task(({ dispatch }) => dispatch(fail('lost')) && 1)), 1);
  assert.deepEqual(await takeUnhandled(), ['lost']);
});

test('a task ends after its children', async () => {
  const gate = deferred();
  const seen = watch(
    createStore().dispatch(task(async ({ dispatch }) => dispatch(gate.step) && 'own')),
  );
  await flush();
  assert.equal(seen.state, 'pending');
  gate.resolve();
  await flush();
  assert.equal(seen.value, 'own');
});

test("on abort it waits for its children's cleanup, not for its function", async () => {
  const store = createStore();
  const cleanup = deferred();
  let context;
  const run = store.dispatch(
    task((own) => {
      (context = own).dispatch(ensure(deferred().step, () => cleanup.step));
      return deferred().promise;
    }),
  );
  const seen = watch(run);
  run.abort('why');
  await flush();
  assert.deepEqual(
    [seen.state, context.signal.aborted, context.signal.reason.cause],
    ['pending', true, 'why'],
  );
  assert.equal((await rejectionOf(context.dispatch(group([act('late')])))).name, 'AbortError');
  cleanup.resolve();
  await flush();
  assert.deepEqual([seen.error.name, store.actions], ['AbortError', []]);
});

test('the signal fires on a timeout and on failure, but not on success', async () => {
  const clock = useClock();
  const store = createStore();
  const signals = [];
  const keep = (then) => task(({ signal }) => signals.push(signal) && then());
  for (const step of [timeout(10, keep(deferred().step)), keep(throwing('no')), keep(give())])
    watch(store.dispatch(step));
  await clock.tick(10);
  assert.deepEqual(
    signals.map(({ aborted }) => aborted),
    [true, true, false],
  );
});

test('a child that is aborted on its own only rejects its own run', async () => {
  const store = createStore();
  const run = store.dispatch(
    task(({ dispatch }) => dispatch(latest('k', deferred().step)).catch(({ name }) => name)),
  );
  store.dispatch(cancel('k'));
  assert.equal(await run, 'AbortError');
});

test("a queue's slot passes down through a task's dispatch", async () => {
  const inner = task(async ({ dispatch }) => (await null) ?? dispatch(queue('k', give(1))));
  assert.equal(await createStore().dispatch(queue('k', inner)), 1);
});

test('guarantee 9: a task that lives on keeps none of its finished children', async () => {
  const run = createStore().dispatch(
    task(async ({ dispatch }) => {
      for (let round = 0; round < 100; round++) await dispatch([give()]);
      await deferred().promise;
    }),
  );
  await flush();
  assert.deepEqual([run.orchestraFrame.lastChild, run.orchestraFrame.holds], [undefined, 0]);
});

const named = createFlow('named', (step) => step);
const searches = {
  'awaits a superseded child': (step) => async (dispatch) => await dispatch(step),
  'unwraps a superseded named flow': (step) => (dispatch) => dispatch(named(step)).unwrap(),
  "returns a superseded named flow's run": (step) => (dispatch) => dispatch(named(step)),
};

for (const [name, work] of Object.entries(searches)) {
  test(`a task that ${name} is aborted, and not retried`, async () => {
    const clock = useClock();
    const store = createStore();
    const search = (text) =>
      retry(
        task(({ dispatch }) =>
          work(latest('q', [giveAfter(text === 'old' ? 500 : 10), act(text)]))(dispatch),
        ),
      );
    const [old] = ['old', 'new'].map((text) => watch(store.dispatch(search(text))));
    await clock.tick(5000);
    assert.deepEqual([old.error.name, old.error.cause], ['AbortError', 'superseded']);
    assert.deepEqual(
      store.types().filter((type) => !type.includes('/')),
      ['new'],
    );
  });
}

test('a task cannot spin after its abort, and many children at once are one round', async () => {
  useClock();
  let refusals = 0;
  const run = createStore().dispatch(
    task(async ({ dispatch }) => {
      for (let round = 0; round < 10_000; round++) {
        const children = Array.from({ length: 200 }, () => dispatch(delay(20)));
        refusals += (await Promise.allSettled(children)).length;
      }
    }),
  );
  run.abort();
  await flush();
  assert.equal(refusals, 200 * 102);
});

test.run();
