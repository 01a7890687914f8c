import assert from 'node:assert/strict';
import { chromium } from 'playwright-core';
import { bundleForPage, chromiumOptions } from '../harness/browser.js';
import { afterTest, suite } from '../harness/suite.js';

const test = suite('the hooks in Chromium');

test(
  'a removed row keeps its success, and Fast Refresh leaves one watcher and one run of useFlow',
  async () => {
    const browser = await chromium.launch(chromiumOptions());
    afterTest(() => browser.close());
    const page = await browser.newPage();
    const content = await bundleForPage(
      "import './tests/react/installRefresh.js'; export * from './tests/react/scenes.js';",
    );
    await page.addScriptTag({ content });
    assert.equal(await page.evaluate('app.editThreeTimes()'), 'answers 1, loads 1');
    assert.equal(await page.evaluate('app.loadTwoUsers()'), 'User 1User 2, successes 2');

    const ended = page.evaluate('app.removeRow()');
    await page.getByRole('button').click();
    assert.equal(await ended, 'request/fulfilled,remove/success');
    await page.getByText('Removed').waitFor();
  },
  { seconds: 90 },
);

test.run();
