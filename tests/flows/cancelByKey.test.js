import assert from 'node:assert/strict';
import { cancel, createFlow, latest } from 'redux-orchestra';
import { act, createStore, stalled, watch } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';

const test = suite("cancel with a flow's key");

const key = (id) => id;
const load = createFlow('load', () => stalled, { key });

test('it aborts the runs under that key, beside what the keyed builders hold under it', async () => {
  const { dispatch } = createStore();
  const steps = [load(1), load(1), load(2), latest(load.key(1), stalled)];
  const runs = steps.map((step) => watch(dispatch(step).unwrap()));
  dispatch(cancel(load.key(1)));
  await flush();
  assert.deepEqual(
    runs.map(({ error }) => error?.cause),
    ['cancelled', 'cancelled', undefined, 'cancelled'],
  );
});

test('it spares a run that it is a part of', async () => {
  const { dispatch, types } = createStore();
  const save = createFlow('save', (id) => [cancel(save.key(id)), act('on'), stalled], { key });
  dispatch(save(1));
  dispatch(save(1));
  await flush();
  assert.deepEqual(types(), ['save/start', 'on', 'save/start', 'save/abort', 'on']);
});

test('it leaves a flow without a key alone, whose name may be a key of a builder', async () => {
  const { dispatch, types } = createStore();
  dispatch(createFlow('search', () => stalled)());
  await dispatch(cancel('search'));
  assert.deepEqual(types(), ['search/start']);
});

test.run();
