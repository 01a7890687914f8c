import assert from 'node:assert/strict';
import { useDom } from '../support/dom.js';
import { captureConsole } from '../support/store.js';
import { suite } from '../support/suite.js';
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
