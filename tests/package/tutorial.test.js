// Follows the tutorial and the testing guide as they are printed, with nothing but the tarball.
import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { chromium } from 'playwright-core';
import { blocks } from '../docs/blocks.js';
import { deadLinks } from '../docs/links.js';
import { chromiumOptions } from '../harness/browser.js';
import { run } from '../harness/run.js';
import { serve } from '../harness/server.js';
import { afterTest, suite } from '../harness/suite.js';
import { folder, pack, SLOW } from './apps.js';

const test = suite('the tutorial');

const cwd = join(folder, 'profile');
const env = {
  ...process.env,
  npm_config_yes: 'true',
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  NO_COLOR: '1',
};
const inApp = (line) => run('sh', ['-c', line], { cwd, env });

function writeFilesOf(page) {
  for (const { file, code } of blocks.filter((block) => block.page === page && block.file))
    writeFileSync(join(cwd, file), code);
}

test(
  'its commands and files make an app that builds, with docs whose links work',
  async () => {
    const tarball = await pack();
    const [, commands] = /```sh\n([^]+?)```/.exec(readFileSync('docs/tutorial.md', 'utf8'));
    assert.ok(commands.includes(basename(tarball)));
    await run(
      'sh',
      ['-ec', `exec < /dev/null\n${commands.replace('<path to the clone>', folder)}`],
      { cwd: folder, env },
    );
    writeFilesOf('docs/tutorial.md');
    await inApp('npm run build');
    assert.deepEqual(deadLinks(join(cwd, 'node_modules/redux-orchestra')), []);
  },
  SLOW,
);

test(
  'the page does what the tutorial says',
  async () => {
    const { url } = await serve((request, response) => {
      const type = { js: 'text/javascript', css: 'text/css' }[request.url.split('.').pop()];
      response.setHeader('content-type', type ?? 'text/html');
      response.end(readFileSync(join(cwd, 'dist', type ? request.url : 'index.html')));
    });
    const browser = await chromium.launch(chromiumOptions());
    afterTest(() => browser.close());
    const page = await browser.newPage();
    await page.clock.install({ time: 0 });
    await page.goto(url);
    await page.clock.pauseAt(3_600_000);
    const click = (name) => page.getByRole('button', { name }).click();
    const shows = async (text, after) => {
      await page.getByRole('progressbar').waitFor();
      await page.clock.runFor(after);
      await page.getByText(text).waitFor();
    };
    const profile = 'Ada of Team 1 wrote: Hello from user 1';

    await click('Load');
    await shows(profile, 1100);
    await click('Load');
    await click('Cancel');
    await page.getByText('Cancelled').waitFor();
    await page.getByLabel('Take the server down').check();
    await click('Load');
    await shows('The server is down', 2000);
    await page.getByLabel('Take the server down').uncheck();
    await click('Try again');
    await shows(profile, 1100);
  },
  SLOW,
);

test(
  "the testing guide's tests pass, and its lint setting allows runs and no other promise",
  async () => {
    await inApp('npm install --save-dev vitest@3 eslint@9 typescript-eslint@8 typescript@6.0');
    writeFilesOf('docs/guides/testing.md');
    assert.match(await inApp('npx vitest run'), /Tests +2 passed/);
    const dispatches = [
      'loadProfile(1)',
      '[loadProfile(1)]',
      "{ types: ['A', 'B', 'C'], payload: [] }",
    ];
    appendFileSync(
      join(cwd, 'src/profile.test.ts'),
      dispatches.map((step) => `makeStore().dispatch(${step});\n`).join(''),
    );
    await inApp('npx eslint src');
    appendFileSync(join(cwd, 'src/profile.test.ts'), 'Promise.resolve();\n');
    await assert.rejects(inApp('npx eslint src'), /no-floating-promises/);
  },
  SLOW,
);

test.run();
