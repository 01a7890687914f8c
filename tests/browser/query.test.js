// The app of docs/guides/offline-query.md, as that page has it.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { chromium } from 'playwright-core';
import { offlineQueryFiles } from '../docs/blocks.js';
import { bundleForPage, chromiumOptions } from '../harness/browser.js';
import { reply, serve } from '../harness/server.js';
import { afterTest, suite } from '../harness/suite.js';
import { createRestServer } from '../query/backend.js';

const test = suite('offline RTK Query in Chromium');

const FOLDER = './.tmp/offline-query-page';

function bundleGuide() {
  mkdirSync(FOLDER, { recursive: true });
  for (const { file, code } of offlineQueryFiles) writeFileSync(`${FOLDER}/${file}`, code);
  const main = `import { createElement as h } from 'react';
    import { createRoot } from 'react-dom/client';
    import { Provider } from 'react-redux';
    import { store } from '${FOLDER}/store';
    import { Tasks } from '${FOLDER}/Tasks';
    import { RefusedBanner } from '${FOLDER}/Refused';
    createRoot(document.querySelector('main')).render(
      h(Provider, { store }, h(RefusedBanner), h(Tasks, { projectId: 1 })));`;
  return bundleForPage(main, { jsx: 'automatic' });
}

test(
  "the guide's app keeps its writes over a reload while offline, sends them, and shows a refusal",
  async () => {
    const server = createRestServer();
    const { url } = await serve(async (request, response) => {
      const { method, headers } = request;
      const body = JSON.parse((await text(request)) || 'null');
      const path = request.url.replace('/api', '');
      if (path === '/favicon.ico') return reply(response, 404);
      const answer = server.handle({
        method,
        path,
        body,
        key: headers['idempotency-key'],
        user: 'ann',
      });
      reply(response, answer.status, answer.body);
    });
    const browser = await chromium.launch(chromiumOptions());
    afterTest(() => browser.close());
    const context = await browser.newContext();
    // These routes do what a service worker would.
    const script = await bundleGuide();
    await context.route(`${url}/app.js`, (route) =>
      route.fulfill({ contentType: 'text/javascript', body: script }),
    );
    await context.route(`${url}/`, (route) =>
      route.fulfill({
        contentType: 'text/html',
        body: '<main></main><script src="app.js" charset="utf-8"></script>',
      }),
    );
    const page = await context.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    const add = (title) => {
      page.once('dialog', (dialog) => dialog.accept(title));
      return page.getByRole('button', { name: 'Add' }).click();
    };
    const shows = (rows) =>
      page.waitForFunction(
        (expected) =>
          [...globalThis.document.querySelectorAll('li')]
            .map((row) => row.textContent + (row.className && '*'))
            .join() === expected,
        rows,
      );

    await page.goto(url);
    await add('bad one');
    await page.getByText('The task was not added.').waitFor();
    await add('c');
    await shows('a,b,c');

    await context.setOffline(true);
    await add('d');
    await add('bad two');
    await shows('a,b,c,d*,bad two*');
    await page.reload();
    await shows('a,b,c,d*,bad two*');

    const row = await page.getByText('d', { exact: true }).elementHandle();
    await context.setOffline(false);
    await page.getByText('"bad two" was not saved.').waitFor();
    await shows('a,b,c,d,bad two*');
    await page.getByRole('button', { name: 'Discard' }).click();
    await shows('a,b,c,d');
    assert.ok(await row.evaluate((element) => element.isConnected), 'the row was mounted anew');
    assert.deepEqual([server.titles().join(), errors], ['a,b,c,d', []]);
  },
  { seconds: 120 },
);

test.run();
