// The outbox where Chromium's own behaviour is the point, on a profile on disk.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { chromium } from 'playwright-core';
import { bundleForPage, chromiumOptions } from '../harness/browser.js';
import { reply, serve } from '../harness/server.js';
import { afterTest, suite } from '../harness/suite.js';
import { startOwnChromium } from './devTools.js';
import { hasPhases, openTab, startServer } from './outboxServer.js';

const test = suite('the outbox where Chromium does not cooperate');

const slow = (title, body) => test(title, body, { seconds: 120 });

function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'orchestra-profile-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

async function startBrowser() {
  const context = await chromium.launchPersistentContext(tempFolder(), chromiumOptions());
  afterTest(() => context.close());
  return context;
}

slow('a storage at its quota takes no new job, and drains over a reload', async () => {
  const server = await startServer({ stall: 'charge' });
  const context = await startBrowser();
  const page = await openTab(context, `${server.url}/other`);
  const devTools = await context.newCDPSession(page);
  await devTools.send('Storage.overrideQuotaForOrigin', { origin: server.url, quotaSize: 1e6 });
  server.network.isDown = true;
  await page.goto(server.url);
  await page.evaluate("app.start('order', 'cart'), app.start('send', 'one')");
  await hasPhases(page, 'retrying,waiting');
  assert.equal(await page.evaluate('app.fillStorage()'), 'QuotaExceededError');
  await page.evaluate("app.start('send', 'too late')");
  await page.waitForFunction("app.types.includes('send/error')");

  server.network.isDown = false;
  await page.evaluate("dispatchEvent(new Event('online'))");
  await server.until('reserve charge');
  assert.equal(await page.evaluate('localStorage.length'), 1);
  await page.reload();
  await server.until('reserve charge charge mail send');
  await page.evaluate('app.whenIdle()');
  await page.reload();
  assert.deepEqual(await page.evaluate('app.whenIdle()'), []);
  assert.equal(await page.evaluate('localStorage.length'), 0);
});

slow('a frozen tab holds nobody up, and goes on with the jobs that nobody has taken', async () => {
  const server = await startServer({ stall: 'charge' });
  const browser = await startOwnChromium(tempFolder());
  const first = await browser.openTab(server.url);
  server.network.isDown = true;
  await first.evaluate("app.start('order', 'cart')");
  await first.until("app.phases() === 'retrying'");
  await first.setLifecycle('frozen');
  server.network.isDown = false;
  await first.setLifecycle('active');
  await server.until('reserve charge');
  assert.deepEqual(await first.evaluate('app.types'), ['order/start']);

  const second = await browser.openTab(server.url);
  await second.evaluate("app.start('send', 'later')");
  await second.until("app.phases() === 'waiting'");
  await first.setLifecycle('frozen');
  await server.until('reserve charge charge mail send');
  await second.evaluate('app.whenIdle()');
  await first.setLifecycle('active');
  assert.deepEqual(await first.evaluate('app.whenIdle()'), ['order/start', 'order/suspend']);
});

slow('a tab that makes a job just as it is frozen blocks no write of another tab', async () => {
  const server = await startServer();
  const browser = await startOwnChromium(tempFolder());
  const [first, second] = [await browser.openTab(server.url), await browser.openTab(server.url)];
  for (const tab of [first, second]) await tab.evaluate('app.whenIdle()');
  await first.evaluate("addEventListener('freeze', () => app.start('send', 'draft', 10), true)");
  await first.setLifecycle('frozen');
  await second.evaluate("app.start('order', 'cart')");
  assert.ok((await second.evaluate('app.whenIdle()')).includes('order/success'));
  await first.setLifecycle('active');
  await first.evaluate('app.whenIdle()');
  await second.evaluate('app.whenIdle()');
  assert.equal(server.requests.filter(({ body }) => body === 'draft').length, 1);
});

slow(
  'a tab that is paused with no event loses its jobs, and sends nothing when it wakes',
  async () => {
    const server = await startServer({ stall: 'charge' });
    const browser = await startOwnChromium(tempFolder());
    const first = await browser.openTab(server.url);
    await first.evaluate("app.start('order', 'cart')");
    await server.until('reserve charge');
    const second = await browser.openTab(server.url);
    const wake = await first.pause();
    await second.evaluate("app.start('send', 'later')");
    await server.until('reserve charge charge mail send');
    await second.evaluate('app.whenIdle()');
    await wake();
    assert.deepEqual(await first.evaluate('app.whenIdle()'), ['order/start', 'order/suspend']);
    assert.deepEqual([server.paths(), server.keyCount()], ['reserve charge charge mail send', 4]);
  },
);

slow('a sign-out leaves nothing behind in a tab that is paused', async () => {
  const server = await startServer({ stall: 'send' });
  const browser = await startOwnChromium(tempFolder());
  const first = await browser.openTab(server.url);
  await first.evaluate("app.start('send', 'secret')");
  await server.until('send');
  const second = await browser.openTab(server.url);
  server.network.isDown = true;
  await first.pause();
  assert.equal(await second.evaluate('app.discardAll()'), 1);
});

slow(
  'a fourth job that is made as a page opens and is left comes after the stored three',
  async () => {
    const server = await startServer();
    const context = await startBrowser();
    server.network.isDown = true;
    const page = await openTab(context, server.url);
    await page.evaluate("['1', '2', '3'].forEach((text) => app.start('send', text))");
    await hasPhases(page, 'retrying,waiting,waiting');
    // The next page's opening cannot read the storage before that page is left.
    const blocker = await openTab(context, `${server.url}/other`);
    await blocker.evaluate(
      () =>
        new Promise((held) =>
          navigator.locks.request('redux-orchestra/outbox//all', () => new Promise(held)),
        ),
    );
    await page.reload();
    await page.evaluate("app.start('send', '4')");
    await page.goto(`${server.url}/other`);
    await blocker.close();
    server.network.isDown = false;
    await page.goto(server.url);
    await server.until('send send send send');
    assert.deepEqual(
      server.requests.map(({ body }) => body),
      ['1', '2', '3', '4'],
    );
  },
);

slow(
  'a picked file of 50 MB is written once, and is sent after the user has deleted it',
  async () => {
    const server = await startServer();
    const path = join(tempFolder(), 'video.bin');
    writeFileSync(path, 'x'.repeat(50e6));
    server.network.isDown = true;
    const page = await openTab(await startBrowser(), server.url);
    await page.evaluate("app.countFileWrites(), document.body.innerHTML = '<input type=file>'");
    await page.setInputFiles('input', path);
    await page.evaluate("app.start('send', document.querySelector('input').files[0])");
    await hasPhases(page, 'retrying');
    rmSync(path);
    server.network.isDown = false;
    await page.evaluate("dispatchEvent(new Event('online'))");
    assert.deepEqual(await page.evaluate('app.whenIdle()'), ['send/start', 'send/success']);
    const { name, body } = server.requests.at(-1);
    assert.deepEqual(
      [name, body.length, await page.evaluate('app.fileWrites.count')],
      ['video.bin', 50e6, 1],
    );
  },
);

slow(
  'after the site data is cleared under an open connection, the next job is stored',
  async () => {
    const server = await startServer();
    const context = await startBrowser();
    const page = await openTab(context, server.url);
    await page.evaluate('app.whenIdle()');
    const devTools = await context.newCDPSession(page);
    await devTools.send('Storage.clearDataForOrigin', {
      origin: server.url,
      storageTypes: 'indexeddb',
    });
    await page.evaluate("app.start('send', 'one')");
    assert.deepEqual(await page.evaluate('app.whenIdle()'), ['send/start', 'send/success']);
  },
);

slow("related writes from two tabs go out in order, merged, and with the server's id", async () => {
  const script = await bundleForPage(`
    import { createTaskApp } from './tests/package/fixtures/related.js';
    export const tasks = createTaskApp(async (method, path, body, { signal }) =>
      (await fetch(path, { method, body: JSON.stringify(body), signal })).json());`);
  const requests = [];
  const { url } = await serve(async (request, response) => {
    if (request.method === 'GET')
      return response.setHeader('content-type', 'text/html').end(`<script>${script}</script>`);
    requests.push([request.url, await json(request)]);
    reply(response, 200, { id: 7 });
  });
  const context = await startBrowser();
  const [first, second] = [await openTab(context, url), await openTab(context, url)];
  await first.evaluate('app.tasks.createProject()');
  await second.evaluate('app.tasks.addTask()');
  await first.evaluate("app.tasks.editTask({ title: 'Pack light' })");
  await first.evaluate('app.tasks.editTask({ isDone: true })');
  const online = first.evaluate('app.tasks.goOnline()');
  for (const page of [first, second]) await page.waitForFunction('app.tasks.unsent()[0] === 7');
  assert.deepEqual([await second.evaluate('app.tasks.goOnline()'), await online], [true, true]);
  assert.deepEqual(requests.slice(1), [
    ['/tasks', { projectId: 7, title: 'Pack' }],
    ['/tasks/1', { id: 1, title: 'Pack light', isDone: true }],
  ]);
  assert.deepEqual(await second.evaluate('app.tasks.types'), [
    'task/add/start',
    'project/create/successElsewhere',
    'task/add/success',
    'task/edit/successElsewhere',
    'task/edit/successElsewhere',
  ]);
});

for (const size of [1e3, 1e5, 1e6, 5e6]) {
  slow(`an argument and a result of ${size / 1000} kB open after each reload`, async () => {
    const server = await startServer({ stall: 'charge' });
    const page = await openTab(await startBrowser(), server.url);
    await page.evaluate(`app.start('order', 'cart', ${size})`);
    await server.until('reserve charge');
    server.network.isDown = true;
    for (let count = 0; count < 5; count++) {
      await page.reload();
      await hasPhases(page, 'retrying');
    }
    server.network.isDown = false;
    await page.reload();
    assert.deepEqual(await page.evaluate('app.whenIdle()'), ['order/start', 'order/success']);
    const [first, , , last] = server.requests;
    assert.ok(first.filler.length === size && last.filler === first.filler);
  });
}

slow(
  'records that are nested thousands of levels deep keep no other job from being sent',
  async () => {
    const server = await startServer();
    const page = await openTab(await startBrowser(), server.url);
    await page.evaluate('app.whenIdle()');
    for (const levels of [1500, 2200]) await page.evaluate(`app.storeNested(${levels})`);
    await page.reload();
    await page.evaluate("app.start('send', 'one')");
    await server.until('send');
    await hasPhases(page, 'stuck,stuck');
    assert.equal(await page.evaluate('app.discardAll()'), 2);
  },
);

slow('a stage whose import() fails offline keeps its job', async () => {
  const server = await startServer();
  const context = await startBrowser();
  const page = await openTab(context, server.url);
  await context.setOffline(true);
  await page.evaluate("app.start('lazy', 'one')");
  for (let tries = 1; tries <= 7; tries++) {
    await hasPhases(page, 'retrying');
    await page.evaluate("dispatchEvent(new Event('online'))");
  }
  await hasPhases(page, 'retrying');
});

slow(
  'a tab sends nothing while another user is signed in, and goes on when its own is',
  async () => {
    const server = await startServer();
    const context = await startBrowser();
    const ann = await openTab(context, `${server.url}/#ann`);
    const bob = await openTab(context, `${server.url}/#bob`);
    await ann.evaluate("app.start('send', 'of ann')");
    await hasPhases(ann, 'waiting');
    await bob.evaluate("app.start('send', 'of bob'), app.whenIdle()");
    assert.deepEqual(
      server.requests.map(({ body }) => body),
      ['of bob'],
    );
    await openTab(context, `${server.url}/#ann`);
    assert.deepEqual(await ann.evaluate('app.whenIdle()'), ['send/start', 'send/success']);
  },
);

slow('a sandboxed frame, where Web Locks are denied, sends its jobs', async () => {
  const script = await bundleForPage(`
    import { applyMiddleware, legacy_createStore } from 'redux';
    import { orchestra } from 'redux-orchestra';
    import { createDurableFlow, outbox } from 'redux-orchestra/durable';
    import { createStorage } from './tests/package/fixtures/storage.js';
    const { dispatch } = legacy_createStore(() => null, applyMiddleware(orchestra));
    const send = createDurableFlow('send', async (text) => text);
    dispatch(outbox({ flows: [send], owner: 'ann', storage: createStorage() }));
    export const sent = dispatch(send('Hello'));
  `);
  const { url } = await serve((request, response) => {
    if (request.url === '/app.js') return response.end(script);
    const headers = {
      'content-type': 'text/html',
      'content-security-policy': 'sandbox allow-scripts',
    };
    response.writeHead(200, headers).end('<script src="/app.js"></script>');
  });
  const page = await openTab(await startBrowser(), url);
  const denial = "navigator.locks.request('', () => {}).catch(({ name }) => name)";
  assert.equal(await page.evaluate(denial), 'SecurityError');
  assert.equal(await page.evaluate('app.sent.then(({ type }) => type)'), 'send/success');
});

slow('200 files of 3 MB are all stored, and the originals can be collected', async () => {
  const server = await startServer();
  server.network.isDown = true;
  const page = await openTab(await startBrowser(), server.url);
  for (let round = 0; round < 10; round++) {
    await page.evaluate(`app.storeFiles(${round % 2})`);
    await page.requestGC();
  }
  assert.deepEqual(await page.evaluate('app.countFiles()'), { stored: 200, originals: 0 });
});

test.run();
