import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { chromiumOptions } from '../harness/browser.js';
import { afterTest, suite } from '../harness/suite.js';
import { hasPhases, openTab, script, startServer } from './outboxServer.js';

const test = suite('the outbox in Chromium');

const options = () => ({
  ...chromiumOptions(),
  ignoreDefaultArgs: ['--disable-back-forward-cache'],
});

async function startBrowser() {
  const browser = await chromium.launch(options());
  afterTest(() => browser.close());
  return browser.newContext();
}

const slow = (title, body) => test(title, body, { seconds: 90 });

for (const storage of ['IndexedDB', 'localStorage', 'localforage']) {
  slow(`${storage}: go offline, write, reload, and go online`, async () => {
    const server = await startServer();
    const context = await startBrowser();
    // As a service worker would, this gives the page while the network is down.
    await context.route(/\/(\?|app\.js)/, (route) =>
      route.fulfill(
        route.request().url().endsWith('.js')
          ? { body: script }
          : { contentType: 'text/html', body: '<script src="/app.js"></script>' },
      ),
    );
    const page = await openTab(context, `${server.url}/?${storage}`);
    // Chromium's own offline mode lapses for a moment during a reload.
    server.network.isDown = true;
    await context.setOffline(true);
    await page.evaluate("app.start('send', 'one'), app.start('send', 'two')");
    await hasPhases(page, 'retrying,waiting');
    await page.reload();
    await hasPhases(page, 'retrying,waiting');
    assert.deepEqual(server.requests, []);
    server.network.isDown = false;
    await context.setOffline(false);
    assert.deepEqual(await page.evaluate('app.whenIdle()'), [
      'send/start',
      'send/start',
      'send/success',
      'send/success',
    ]);
    assert.deepEqual(
      server.requests.map(({ body }) => body),
      ['one', 'two'],
    );
    await page.reload();
    assert.deepEqual(await page.evaluate('app.whenIdle()'), []);
  });
}

for (const [where, settings, before, after, end] of [
  ['a job', { stall: 'charge' }, 'reserve charge', 'charge mail', 'success'],
  [
    'its rollback',
    { stall: 'undo-charge', refuse: 'mail' },
    'reserve charge mail undo-charge',
    'undo-charge undo-reserve',
    'error',
  ],
]) {
  slow(`a tab is closed in the middle of ${where}, and an idle tab finishes it`, async () => {
    const server = await startServer(settings);
    const context = await startBrowser();
    const idle = await openTab(context, server.url);
    await idle.evaluate('app.whenIdle()');
    const busy = await openTab(context, server.url);
    await busy.evaluate("app.start('order', 'cart')");
    await server.until(before);
    assert.deepEqual(await idle.evaluate('app.whenIdle()'), []);
    await busy.close();
    await server.until(`${before} ${after}`);
    assert.deepEqual(await idle.evaluate('app.whenIdle()'), ['order/start', `order/${end}`]);
    assert.equal(server.keyCount(), server.requests.length - 1);
  });
}

slow("two tabs share one queue, and each gets only its own jobs' actions", async () => {
  const server = await startServer({ stall: 'reserve' });
  const context = await startBrowser();
  const [first, second] = [await openTab(context, server.url), await openTab(context, server.url)];
  await first.evaluate("app.start('order', 'cart')");
  await server.until('reserve');
  await second.evaluate("app.start('send', 'later')");
  await hasPhases(second, 'waiting');
  await first.evaluate("dispatchEvent(new Event('pagehide'))");
  await server.until('reserve reserve charge mail send');
  assert.deepEqual(await first.evaluate('app.types'), ['order/start', 'order/suspend']);
});

slow('the browser is killed, and started again on the same profile', async () => {
  const server = await startServer({ stall: 'charge' });
  const profile = mkdtempSync(join(tmpdir(), 'orchestra-profile-'));
  afterTest(() => rmSync(profile, { recursive: true, force: true, maxRetries: 10 }));
  const first = await chromium.launchPersistentContext(profile, options());
  afterTest(() => first.close());
  await (await openTab(first, server.url)).evaluate("app.start('order', 'cart')");
  await server.until('reserve charge');
  const { processInfo } = await (
    await first.browser().newBrowserCDPSession()
  ).send('SystemInfo.getProcessInfo');
  const gone = once(first, 'close');
  // Playwright starts the browser as the leader of a process group of its own.
  process.kill(-processInfo.find(({ type }) => type === 'browser').id, 'SIGKILL');
  await gone;

  const second = await chromium.launchPersistentContext(profile, options());
  afterTest(() => second.close());
  const page = await openTab(second, server.url);
  assert.deepEqual(await page.evaluate('app.whenIdle()'), ['order/start', 'order/success']);
  assert.deepEqual([server.paths(), server.keyCount()], ['reserve charge charge mail', 3]);
});

slow(
  'a page in the back-forward cache holds no lock, and resumes its job when it is shown',
  async () => {
    const server = await startServer({ stall: 'charge' });
    const context = await startBrowser();
    const page = await openTab(context, server.url);
    await page.evaluate("app.start('order', 'cart')");
    await server.until('reserve charge');
    await page.evaluate(
      "addEventListener('pageshow', () => app.whenIdle().then((types) => fetch('/api/report', { method: 'POST', body: types })))",
    );
    await page.goto(`${server.url}/other`);
    while ((await page.evaluate('navigator.locks.query()')).held.length);
    await page.evaluate('history.back()');
    await server.until('reserve charge charge mail report');
    assert.equal(
      server.requests.at(-1).body,
      'order/start,order/suspend,order/start,order/success',
    );
  },
);

slow('jobs that are made as the page is being left are sent by the next page', async () => {
  const server = await startServer();
  const page = await openTab(await startBrowser(), server.url);
  for (let count = 1; count <= 8; count++) {
    await page.evaluate('app.whenIdle()');
    const start = `app.start('send', '${count}')`;
    const code = count % 2 ? start : `addEventListener('pagehide', () => ${start})`;
    await Promise.all([page.waitForNavigation(), page.evaluate(`${code}, location.reload()`)]);
    await page.waitForFunction("app.types.includes('send/success')");
    assert.deepEqual([server.requests.at(-1).body, server.keyCount()], [`${count}`, count]);
  }
  await page.evaluate('app.whenIdle()');
  assert.equal(await page.evaluate('localStorage.length'), 0);
});

slow('a File is stored, and sent after a reload', async () => {
  const server = await startServer({ stall: 'send' });
  const page = await openTab(await startBrowser(), server.url);
  await page.evaluate("app.start('send', new File(['contents'], 'note.txt'))");
  await server.until('send');
  await page.reload();
  await server.until('send send');
  assert.deepEqual(server.requests[1], {
    ...server.requests[0],
    name: 'note.txt',
    body: 'contents',
  });
});

test.run();
