import assert from 'node:assert/strict';
import { createFlow, createOrchestra, task } from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import { act, createStore, fail, give, group, rejectionOf, stalled } from '../../harness/store.js';
import { flush, suite, takeUnhandled } from '../../harness/suite.js';

const test = suite('a group or a named flow in a task');

const declined = new Error('Declined');
const KINDS = {
  'a named flow': (step) => createFlow('pay', () => step)(),
  'a group': (step) => group([() => step], { sequence: true }),
};

function setUp() {
  const errors = [];
  const orchestra = createOrchestra({ onError: (error) => errors.push(error) });
  return { ...createStore({ middleware: [orchestra, thunk] }), errors };
}

for (const [kind, pay] of Object.entries(KINDS)) {
  test(`${kind} that fails stops the task, so nothing ships after a failed payment`, async () => {
    const { dispatch, types, errors } = setUp();
    const checkout = task(async ({ dispatch }) => {
      await dispatch(pay(fail(declined)));
      dispatch(act('ship'));
    });
    assert.equal(await rejectionOf(dispatch(checkout)), declined);
    assert.deepEqual([types().includes('ship'), errors], [false, [declined]]);
  });

  test(`${kind} gives its result to dispatch, fork, unwrap and a cleanup's dispatch`, async () => {
    const results = [];
    const step = pay(give(7));
    await setUp().dispatch(
      task(async ({ dispatch, fork, defer }) => {
        defer(async (cleanup) => results.push(await cleanup.dispatch(step)));
        results.push(await dispatch(step), await fork(step), await dispatch(step).unwrap());
      }),
    );
    assert.deepEqual(results, [7, 7, 7, 7]);
  });

  test(`${kind} that is aborted rejects with the AbortError`, async () => {
    const abortChild = task(({ dispatch }) => {
      const run = dispatch(pay(stalled));
      run.abort();
      return run.catch(({ name }) => name);
    });
    assert.equal(await setUp().dispatch(abortChild), 'AbortError');
  });

  test(`a failure of ${kind} is handled if the task catches it, and unhandled if nobody awaits it`, async () => {
    const { dispatch, errors } = setUp();
    await dispatch(task(({ dispatch }) => dispatch(pay(fail(declined))).catch(() => {})));
    await flush();
    assert.deepEqual(errors, []);
    await dispatch(task(({ dispatch }) => void dispatch(pay(fail(declined)))));
    assert.deepEqual(await takeUnhandled(), [declined]);
  });

  test(`a thunk in a task still gets the end action of ${kind}`, async () => {
    const peek = async (dispatch) => (await dispatch(pay(fail(declined)))).error;
    assert.equal(await setUp().dispatch(task(({ dispatch }) => dispatch(peek))), true);
  });
}

test.run();
