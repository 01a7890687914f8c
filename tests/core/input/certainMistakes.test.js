import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { createDurableFlow } from 'redux-orchestra/durable';
import { useFlow, useStatus } from 'redux-orchestra/react';
import { message } from '../../harness/mode.js';
import { act, captureConsole, createStore, rejectionOf, stalled } from '../../harness/store.js';
import { suite } from '../../harness/suite.js';

const test = suite('a mistake that is certain');

const rejecting = () => Promise.reject(new Error('Never seen'));

for (const [name, step] of Object.entries({
  waitFor: o.waitFor(rejecting),
  abortOn: o.abortOn(rejecting, stalled),
  failOn: o.failOn(['other', rejecting], stalled),
  watch: o.watch(rejecting, () => assert.fail('It matched')),
  inbox: o.inbox(rejecting, () => stalled),
  until: o.until(rejecting),
})) {
  test(`a predicate of ${name} that gives a promise fails the step`, async () => {
    captureConsole();
    const { dispatch } = createStore();
    const run = dispatch(step);
    dispatch(act('any'));
    const error = await rejectionOf(run);
    assert.equal(error.name, 'TypeError');
    assert.match(error.message, message(new RegExp(`${name}: .* must .* Make it synchronous`)));
  });
}

test('call rejects if its function gives a step or a generator', async () => {
  captureConsole();
  for (const fn of [() => o.delay(1), function* () {}]) {
    const error = await createStore().dispatch(o.task(({ call }) => rejectionOf(call(fn))));
    assert.equal(error.name, 'TypeError');
    assert.match(error.message, message(/call: the result of fn must.* dispatch/));
  }
});

test('a flow that has a key is refused where a status is named', () => {
  const state = createStore().getState();
  const key = (id) => id;
  for (const flow of [
    o.createFlow('load', key, { key }),
    createDurableFlow('send', key, { key }),
  ]) {
    assert.throws(() => o.selectStatus(state, flow), message(/selectStatus: key must.*flow.key/));
    assert.throws(() => o.clearStatus(flow), message(/clearStatus: key must.*flow.key/));
    assert.equal(o.selectStatus(state, flow.key(1)).phase, 'idle');
  }
});

test('useStatus throws for a flow that has a key', () => {
  const keyed = o.createFlow('load', () => null, { key: String });
  assert.throws(() => useStatus(keyed), message(/useStatus: key must.*flow.key/));
});

test('useFlow throws for a durable flow, and for a step', () => {
  for (const given of [createDurableFlow('send', () => {}), o.createFlow('load', () => {})(), null])
    assert.throws(() => useFlow(given), message(/useFlow: flow must.*flow itself/));
});

test.run();
