import assert from 'node:assert/strict';
import {
  abortOn,
  cancel,
  chain,
  delay,
  ensure,
  latest,
  parallel,
  race,
  recover,
  retry,
  settled,
  shared,
  task,
  timeout,
  transaction,
  undoable,
} from 'redux-orchestra';
import {
  act,
  createStore,
  failAfter,
  give,
  giveAfter,
  group,
  leftovers,
  rejectionOf,
  stalled,
  throwing,
  useClock,
  watch,
} from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('a failure goes up at once, and ends after its cleanup');

const slowUndo = () => [delay(60), act('freed')];
const declined = transaction([undoable(act('held'), slowUndo), failAfter(1, 'declined')]);
const shipLater = [delay(30), act('ship')];

const forms = {
  directly: declined,
  'behind shared': shared('k', declined),
  'behind a thunk that returns its run': (dispatch) => dispatch(declined),
  'in the last attempt of a retry': retry(declined, { attempts: 1 }),
};
const rivals = {
  'a sibling': (step) => parallel([step, shipLater]),
  'a sibling in an array': (step) => [[step, shipLater]],
  'a timeout': (step) => timeout(30, step),
  'a race': (step) => race([step, delay(30)]),
  'a later failure': (step) => parallel([step, failAfter(20, 'later')]),
};

for (const [form, step] of Object.entries(forms)) {
  for (const [rival, around] of Object.entries(rivals)) {
    test(`${form}, it goes before ${rival}, and the run waits for the undo`, async () => {
      const clock = useClock();
      const store = createStore();
      const seen = watch(store.dispatch(around(step)));
      await clock.tick(60);
      assert.equal(seen.state, 'pending');
      await clock.tick(1);
      assert.deepEqual([seen.error, store.types()], ['declined', ['held', 'freed']]);
    });
  }
}

test('siblings end at once, while the handler and the end action wait for the cleanup', async () => {
  const clock = useClock();
  const store = createStore();
  const sibling = { types: ['begin', 'done', 'stopped'], payload: [() => stalled] };
  store.dispatch(recover(group([sibling, declined]), () => act('handled')));
  await clock.tick(1);
  assert.deepEqual(store.types(), ['START', 'begin', 'held', 'stopped']);
  await clock.tick(60);
  assert.deepEqual(store.types().slice(4), ['freed', 'ERROR', 'handled']);
});

test('it goes no further than the first step that handles it', async () => {
  const clock = useClock();
  const handlers = [
    recover(declined),
    settled([declined]),
    task(({ dispatch }) => dispatch(declined).catch(() => {})),
  ];
  for (const handled of handlers) {
    const store = createStore();
    const seen = watch(store.dispatch(parallel([handled, shipLater])));
    await clock.tick(61);
    assert.deepEqual([seen.state, store.types()], ['fulfilled', ['held', 'ship', 'freed']]);
  }
});

test('a step that is aborted on its own stops those around it at once, too', async () => {
  const clock = useClock();
  const store = createStore();
  const seen = watch(
    store.dispatch(parallel([abortOn('out', ensure(stalled, slowUndo)), shipLater])),
  );
  store.dispatch(act('out'));
  await clock.tick(60);
  assert.deepEqual([seen.error.name, store.types()], ['AbortError', ['out', 'freed']]);
});

test('a step that throws ends before the siblings that it stops', () => {
  const store = createStore();
  const named = (name, step) => ({ types: ['start', 'ok', name], payload: [() => step] });
  store.dispatch(group([named('sibling', stalled), named('cause', throwing('no'))]));
  assert.deepEqual(store.types().slice(3), ['cause', 'sibling', 'ERROR']);
});

test('a RollbackError keeps the first cause, and lists the failed undos of every branch', async () => {
  const clock = useClock();
  const broken = (ms, last) =>
    transaction([undoable(act('a'), () => failAfter(ms, 'stuck')), last]);
  for (const [first, second] of [
    [10, 20],
    [20, 10],
  ]) {
    const steps = [broken(first, failAfter(1, 'declined')), broken(second, stalled)];
    const seen = watch(createStore().dispatch(parallel(steps)));
    await clock.tick(21);
    const { name, cause, errors } = seen.error;
    assert.deepEqual([name, cause, errors], ['RollbackError', 'declined', ['stuck', 'stuck']]);
  }
});

test('nothing handles the error for nesting too deep', async () => {
  const handlers = {
    recover: (step) => recover(step),
    retry: (step) => retry(step, { delay: 0 }),
    settled: (step) => settled([step]),
    task: (step) =>
      task(async ({ dispatch }) => {
        try {
          await dispatch(step);
        } catch {
          // It would go on.
        }
      }),
  };
  for (const [name, handle] of Object.entries(handlers)) {
    let rounds = 0;
    const poll = () => handle(chain(give(), () => (++rounds < 1000 ? poll() : null)));
    assert.ok((await rejectionOf(createStore().dispatch(poll()))) instanceof RangeError, name);
  }
});

test('shared: a caller that finds the work stopping waits for its cleanup, as latest does', async () => {
  const clock = useClock();
  for (const keyed of [shared, latest]) {
    const store = createStore();
    const socket = keyed(
      'ws',
      ensure([act('open'), stalled], () => [delay(10), act('close')]),
    );
    store.dispatch(socket).abort();
    store.dispatch(socket);
    await clock.tick(10);
    assert.deepEqual(store.types(), ['open', 'close', 'open']);
  }
});

const circles = {
  'two keys': [shared('a', [give(), shared('b', null)]), shared('b', [give(), shared('a', null)])],
  'a thunk': [shared('a', (dispatch) => dispatch(shared('a', null)))],
};
const ends = {
  'cancel of one key': (store) => store.dispatch(cancel('a')),
  'cancel of both': (store) => store.dispatch([cancel('b'), cancel('a')]),
  'cancel after an abort': (store, runs) => [runs[0].abort(), store.dispatch(cancel('a'))],
  'the abort of every run': (_, runs) => runs.forEach((run) => run.abort()),
};

for (const [circle, steps] of Object.entries(circles)) {
  for (const [name, end] of Object.entries(ends)) {
    test(`shared work that waits for itself through ${circle} is ended by ${name}`, async () => {
      const store = createStore();
      const runs = steps.map((step) => store.dispatch(step));
      const seen = runs.map(watch);
      await flush();
      assert.ok(seen.every(({ state }) => state === 'pending'));
      end(store, runs);
      await flush();
      assert.ok(seen.every(({ error }) => error?.name === 'AbortError'));
      assert.equal(leftovers(runs[0]), 0);
    });
  }
}

test("a cause's end action comes before a sibling's cleanup, whatever step it had waited for", async () => {
  const clock = useClock();
  for (const first of [giveAfter(1), delay(1)]) {
    const store = createStore();
    const cause = group([[first, throwing('no')]]);
    store.dispatch([[ensure(stalled, () => act('cleanup')), cause]]).catch(String);
    await clock.tick(1);
    assert.deepEqual(store.types(), ['START', 'ERROR', 'cleanup']);
  }
});

test.run();
