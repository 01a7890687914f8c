import assert from 'node:assert/strict';
import { useDom } from '../harness/dom.js';
import { captureConsole } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { checks } from './checks.js';

const test = suite('React hooks');

for (const [title, check] of Object.entries(checks)) {
  test(title, async () => {
    useDom();
    const logged = captureConsole();
    await check();
    assert.deepEqual(logged, []);
  });
}

test.run();
