import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { act, createToolkitStore, deferred, rejectionOf, watch } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';
import { createAsyncThunk, miniSerializeError, version } from '../../harness/toolkit.js';
import { PLACES, setUp } from './server.js';

const test = suite(`a query step that is stopped, on Redux Toolkit ${version}`);

for (const place of PLACES) {
  const testHere = (title, body) =>
    test(`${title}, ${place} the API`, () => {
      const app = setUp(place);
      return body({ ...app, aborted: () => app.requests.map(({ signal }) => signal.aborted) });
    });

  testHere(
    'retry around timeout sends a request for each attempt',
    async ({ dispatch, list, clock, aborted, answer }) => {
      const run = dispatch(o.retry(o.timeout(5000, list()), { delay: 0 }));
      await clock.tick(5000);
      await clock.tick(5000);
      assert.deepEqual(aborted(), [true, true, false]);
      await answer('list');
      assert.deepEqual(await run, ['a', 'b']);
    },
  );

  testHere(
    'timeout aborts a request that an earlier step has left',
    async ({ dispatch, list, clock, aborted }) => {
      dispatch(o.race([list(), o.delay(1)]));
      await clock.tick(1);
      assert.deepEqual(aborted(), [false]);
      const run = watch(dispatch(o.timeout(10, list())));
      await clock.tick(10);
      assert.deepEqual([aborted(), run.error.name], [[true], 'TimeoutError']);
    },
  );

  testHere(
    'timeout leaves the request of a hook, of a running step, and of a query beside it',
    async ({ dispatch, other, clock, aborted }) => {
      dispatch(other('hook'));
      const waiting = watch(dispatch([other('step')]));
      watch(dispatch([[o.timeout(10, [[other('hook'), other('step')]]), other('beside')]]));
      await clock.tick(10);
      assert.deepEqual([aborted(), waiting.state], [[false, false, false], 'pending']);
    },
  );

  testHere(
    'latest leaves its request to end in the cache',
    async ({ dispatch, other, answer, api, getState }) => {
      dispatch(o.latest('search', other('first')));
      dispatch(o.latest('search', other('second')));
      await answer('other');
      assert.equal(api.endpoints.other.select('first')(getState()).data, 'first');
    },
  );

  testHere(
    "cancelAll aborts the steps' requests, so that no data arrives after the sign-out",
    async ({ dispatch, other, answer, aborted, types }) => {
      dispatch(other('hook'));
      dispatch(o.latest('search', other('superseded')));
      dispatch(o.latest('search', other('running')));
      await flush();
      await dispatch([o.cancelAll(), act('signedOut')]);
      await answer('other');
      const ends = types().filter((type) => /fulfilled|rejected|signedOut/.test(type));
      assert.deepEqual(
        [aborted(), ends.map((type) => type.split('/').pop())],
        [
          [false, true, true],
          ['rejected', 'rejected', 'signedOut', 'fulfilled'],
        ],
      );
    },
  );

  testHere(
    'cancelAll also stops what a watcher makes of a rejected action, and spares a shield',
    async ({ dispatch, list, other, api, answer, aborted, types }) => {
      dispatch(o.watch(api.endpoints.list.matchRejected, () => [o.delay(1000), act('toast')]));
      dispatch([list()]);
      dispatch(o.shield(other()));
      await flush();
      const signedOut = watch(dispatch(o.cancelAll()));
      await answer('other');
      assert.deepEqual([aborted(), signedOut.state], [[true, false], 'fulfilled']);
      await dispatch(o.idle());
      assert.ok(!types().includes('toast'));
    },
  );
}

test('retry does not repeat an aborted thunk, whatever serializeError adds', async () => {
  const gate = deferred();
  const serializeError = (error) => ({ ...miniSerializeError(error), at: 1 });
  const load = createAsyncThunk('load', gate.step, { serializeError });
  const { dispatch } = createToolkitStore();
  let request;
  const run = dispatch(o.retry((dispatch) => (request = dispatch(load())), { delay: 0 }));
  await flush();
  request.abort();
  const ended = watch(rejectionOf(run));
  await flush();
  assert.deepEqual([gate.starts, ended.value?.name], [1, 'AbortError']);
});

test.run();
