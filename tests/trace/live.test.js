import assert from 'node:assert/strict';
import { createOrchestra, shared, waitFor } from 'redux-orchestra';
import { createTrace } from 'redux-orchestra/trace';
import { act, createStore } from '../harness/store.js';
import { suite } from '../harness/suite.js';

const test = suite('a trace of many steps');

function setUp(limit) {
  const trace = createTrace({ limit });
  return { trace, ...createStore({ middleware: [createOrchestra({ observer: trace.observer })] }) };
}

test('live gives the running steps with their ancestors, whatever the limit has dropped', () => {
  const { trace, dispatch } = setUp(2);
  const first = dispatch([act('a'), shared('k', waitFor('go'))]);
  dispatch(shared('k', null));
  first.abort();
  dispatch([act('b'), act('c')]);
  const shown = trace.live().map(({ kind, phase }) => `${kind} ${phase}`);
  assert.deepEqual(shown, [
    'sequence aborted',
    'shared aborted',
    'waitFor pending',
    'shared pending',
  ]);
  assert.match(trace.toText(trace.live()), /waitFor go.*running/);
  dispatch(act('go'));
  assert.deepEqual(trace.live(), []);
});

test('a high limit keeps exactly the newest spans', () => {
  const { trace, dispatch } = setUp(5000);
  dispatch(new Array(7003).fill(act('a')));
  assert.deepEqual([trace.spans.length, trace.spans.at(-1).id], [5000, 7004]);
});

test.run();
