import assert from 'node:assert/strict';
import { node, tsc } from '../harness/run.js';
import { suite } from '../harness/suite.js';

const test = suite('the examples');

test(
  'the demo prints its actions, outcomes and waterfalls, and exits',
  async () => {
    const output = await node(['examples/demo/index.js']);
    assert.match(
      output,
      /opened\n {2}user\/pending\n {2}user\/fulfilled\n {2}posts\/pending\n {2}teams\/pending/,
    );
    assert.match(
      output,
      /SYNC_SUCCESS\n {2}=> \[ 'mail data', 'news data', 'photos data', 'music data' \]/,
    );
    assert.match(output, /AbortError, and the server saw \/report close/);
    assert.match(output, /rejected: HTTP 503[^]*video +│.*aborted: broken failed/);
    assert.doesNotMatch(output, /never/);
  },
  { seconds: 60 },
);

for (const app of ['examples/app', 'examples/tasks']) {
  test(`${app} type-checks`, async () => assert.equal(await tsc(['-p', app]), ''), {
    seconds: 120,
  });
}

test.run();
