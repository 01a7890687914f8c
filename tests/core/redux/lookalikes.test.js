import assert from 'node:assert/strict';
import { parallel } from 'redux-orchestra';
import { captureConsole, createStore, deferred, give, group, watch } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('values that only look like arrays and promises');

test('a subclass of Array is a list, whatever its constructor takes', async () => {
  class List extends Array {
    constructor(items) {
      super(...items);
    }
  }
  const store = createStore();
  const steps = new List([give(1), give(2)]);
  assert.equal(await store.dispatch(steps), 2);
  assert.deepEqual(await store.dispatch([steps]), [1, 2]);
  assert.deepEqual(await store.dispatch(parallel(steps)), [1, 2]);
  const creators = new List([() => give(1), () => give(2)]);
  assert.deepEqual(await store.dispatch(group(creators)).unwrap(), [1, 2]);
});

test('a thenable that inherits from Promise and calls back twice counts once', async () => {
  const twice = Object.assign(Object.create(Promise.prototype), {
    then(resolve) {
      resolve('first');
      resolve('second');
    },
  });
  const slow = deferred();
  const run = watch(createStore().dispatch([[() => twice, () => slow.promise]]));
  await flush();
  assert.equal(run.state, 'pending');
  slow.resolve('slow');
  await flush();
  assert.deepEqual(run.value, ['first', 'slow']);
});

test('a promise that await would refuse fails its step, and a group still ends', async () => {
  captureConsole();
  const store = createStore();
  for (const broken of [Object.create(Promise.prototype), new Proxy(Promise.resolve(), {})]) {
    await assert.rejects(store.dispatch([() => broken]), TypeError);
    const end = await store.dispatch(group([() => () => broken]));
    assert.equal(end.error, true);
    assert.ok(end.payload instanceof TypeError);
  }
});

test('a subclass of Promise that starts its work in then is waited for', async () => {
  class Lazy extends Promise {
    then(onValue, onError) {
      return Promise.resolve('late').then(onValue, onError);
    }
  }
  assert.equal(await createStore().dispatch([() => new Lazy(() => {})]), 'late');
});

test.run();
