import assert from 'node:assert/strict';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { race, task } from 'redux-orchestra';
import { createStore, deferred } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('a promise that stays pending');

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

const forever = deferred();

for (const [name, waiter] of Object.entries({
  task: task(forever.step),
  call: task(({ call }) => call(forever.step)),
})) {
  test(`does not hold the aborted ${name} that waited for it, nor the result of its race`, async () => {
    const store = createStore();
    const raceOnce = async () =>
      new WeakRef(await store.dispatch(race([waiter, async () => ({})])));
    const result = await raceOnce();
    // The store remembers its last step during development.
    await raceOnce();
    await flush();
    collectGarbage();
    assert.equal(result.deref(), undefined);
  });
}

test.run();
