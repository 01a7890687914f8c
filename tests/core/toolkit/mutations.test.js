import assert from 'node:assert/strict';
import { sequence, task } from 'redux-orchestra';
import { act, captureConsole, give, watch } from '../../harness/store.js';
import { suite } from '../../harness/suite.js';
import { version } from '../../harness/toolkit.js';
import { PLACES, setUp } from './server.js';

const test = suite(`a failed mutation behind an async function, on Redux Toolkit ${version}`);

for (const place of PLACES) {
  test(`it fails the step with its error, and isFailure is not asked, ${place} the API`, async () => {
    const { dispatch, remove, answer, types } = setUp(place, { isFailure: assert.fail });
    const thunk = async (dispatch) => dispatch(remove('a'));
    for (const error of [{ status: 500 }, 'Sold out', 404]) {
      for (const step of [thunk, task(async () => dispatch(remove('a')))]) {
        const run = watch(dispatch(sequence([step, act('next')])));
        await answer('remove', { error });
        assert.equal(run.error, error);
      }
    }
    assert.ok(!types().includes('next'));
  });
}

test('other data with an error field stays data', async () => {
  captureConsole();
  const { dispatch, remove, answer } = setUp('in front of');
  const error = { status: 500 };
  dispatch(remove('a'));
  await answer('remove', { error });
  for (const data of [{ error: { status: 500 } }, { error, rows: [] }, { error: 'No' }])
    assert.equal(await dispatch([give(data)]), data);
});

test.run();
