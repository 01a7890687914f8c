// On a server, the async context says whose request a step belongs to.
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { debounce, delay, ensure, latest, parallel, queue, shared } from 'redux-orchestra';
import { createStore, stalled } from '../harness/store.js';
import { suite } from '../harness/suite.js';

const test = suite('async contexts');

/** Dispatches a step for each name, in a context of that name. Gives who ran, and in whose context. */
async function contextsOf(toStep, names = ['ann', 'bob', 'cy']) {
  const store = createStore();
  const context = new AsyncLocalStorage();
  const seen = [];
  const runs = names.map((name) => {
    const step = async () => void seen.push(`${name} in ${context.getStore()}`);
    return context.run(name, () => store.dispatch(toStep(step, name)));
  });
  await Promise.allSettled(runs);
  return seen;
}

const own = (...names) => names.map((name) => `${name} in ${name}`);

// Fake timers would call back in the test's own context, so these take real ones. No test depends on their time.
for (const [title, toStep, expected] of [
  ['queue', (step) => queue('k', step), own('ann', 'bob', 'cy')],
  ['a wider queue', (step) => queue('k', step, { concurrency: 2 }), own('ann', 'bob', 'cy')],
  [
    'a limited parallel step',
    (step) => parallel([async () => {}, step], { concurrency: 1 }),
    own('ann', 'bob', 'cy'),
  ],
  ['debounce', (step) => debounce('k', 0, step), own('cy')],
  [
    "latest, behind an older step's cleanup",
    (step, name) => latest('k', name === 'ann' ? ensure(stalled, () => delay(0)) : step),
    own('cy'),
  ],
  ['shared', (step) => shared('k', step), own('ann')],
]) {
  test(`${title} runs each step in the context of its caller`, async () => {
    assert.deepEqual(await contextsOf(toStep), expected);
  });
}

test.run();
