// What the caller, the status and onError get to see of a held job.
import assert from 'node:assert/strict';
import { selectStatus, task } from 'redux-orchestra';
import { createDurableFlow, retryJob } from 'redux-orchestra/durable';
import { act, rejectionOf } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { close, createServer, createTabs, refusal } from './app.js';

const test = suite('a held job');

function setUp(options) {
  const server = createServer();
  const rows = createDurableFlow('rows', server.call('rows'), { merge: (a, b) => a + b });
  const tabs = createTabs([server.send, rows], options);
  return { ...server, ...tabs, rows, app: tabs.openTab() };
}

const heard = (app) => app.errors.map(({ reason, status }) => reason ?? status);

test('its run resolves with suspend, which has the error, and unwrap throws that', async () => {
  const { app, send, refuse } = setUp();
  const run = app.dispatch(send());
  const error = refusal(422);
  await refuse(error);
  const action = await run;
  assert.deepEqual(
    [action.type, action.payload.status, action.error],
    ['send/suspend', 422, undefined],
  );
  assert.equal(await rejectionOf(run.unwrap()), error);
  assert.deepEqual(heard(app), ['held', 422]);
});

for (const [how, wrap] of Object.entries({
  'an array': (step) => [step, act('next')],
  'an async thunk': (step) => [async (dispatch) => dispatch(step), act('next')],
  'a task': (step) => task(({ dispatch }) => dispatch(step).then(() => dispatch(act('next')))),
})) {
  test(`${how} around it fails`, async () => {
    const { app, send, refuse } = setUp();
    const failure = rejectionOf(app.dispatch(wrap(send())));
    const error = refusal(422);
    await refuse(error);
    assert.equal(await failure, error);
    assert.deepEqual(
      [app.types(), heard(app)],
      [
        ['send/start', 'send/suspend'],
        ['held', 422],
      ],
    );
  });
}

test('each caller of a held group gets the error as it was thrown', async () => {
  const { app, rows, refuse } = setUp();
  const failures = ['a', 'b'].map((arg) => rejectionOf(app.dispatch(rows(arg)).unwrap()));
  const error = refusal(409);
  await refuse(error);
  for (const failure of failures) assert.equal(await failure, error);
});

for (const [who, decide, reports] of [
  ['the default', undefined, ['held']],
  ['decide', () => 'hold', []],
]) {
  test(`held by ${who}, its status is error, also after a reload, until it is retried`, async () => {
    const { app, send, refuse, answer, openTab } = setUp({ decide });
    const id = await app.dispatch(send.enqueue());
    await refuse({ status: 422 });
    await close(app.box);
    const next = openTab();
    await flush();
    for (const tab of [app, next])
      assert.deepEqual(selectStatus(tab.getState(), send), {
        phase: 'error',
        error: { status: 422 },
      });
    assert.deepEqual([heard(app), heard(next)], [[...reports, 422], reports]);
    await next.dispatch(retryJob(id));
    await answer();
    assert.equal(selectStatus(next.getState(), send).phase, 'success');
  });
}

test.run();
