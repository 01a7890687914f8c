import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';

import { chromium } from 'playwright-core';
import { startServer } from '../../examples/app/server.js';
import { chromiumOptions } from '../harness/browser.js';
import { afterTest, suite } from '../harness/suite.js';

const test = suite('the example app in Chromium');

const SLOW = { seconds: 90 };
const FAILED = 'Failed: The server is unavailable';
let browser;

test.before(async () => {
  browser = await chromium.launch(chromiumOptions());
});
test.after(() => browser?.close());

/** Opens the app. The server answers at once, but stalls on the URLs that `stall` matches. */
async function open(stall = /$^/) {
  const stalled = Object.assign(new EventEmitter(), { responses: [] });
  const wait = (_, url, response) =>
    stall.test(url) && new Promise(() => stalled.emit('request', stalled.responses.push(response)));
  const { server, api, feed, url } = await startServer(0, wait);
  const page = await browser.newPage();
  const errors = [];
  let refusals = 0;
  page.on('pageerror', (error) => errors.push(error.message));
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()),
  );
  page.on('response', (response) => response.status() === 503 && refusals++);
  afterTest(async () => {
    await page.close();
    server.closeAllConnections();
    server.close();
  });

  const card = (name) => {
    const region = page.getByRole('region', { name });
    return Object.assign(region, {
      shows: (text) => region.getByText(text, { exact: true }).first().waitFor(),
      items: () => region.getByRole('listitem').allTextContents(),
    });
  };
  await page.addInitScript(() => {
    const { setInterval, clearInterval } = window;
    window.intervals = new Set();
    window.setInterval = (...args) => [...window.intervals.add(setInterval(...args))].pop();
    window.clearInterval = (id) => (window.intervals.delete(id), clearInterval(id));
  });
  await page.goto(url);
  await card('Dashboard').shows('Done');

  return {
    page,
    card,
    api,
    feed,
    async untilStalled(count) {
      while (stalled.responses.length < count) await once(stalled, 'request');
      return stalled.responses;
    },
    async breakServer() {
      await Promise.all([
        page.waitForResponse(/failure=true/),
        page.getByLabel('Make requests fail').check(),
      ]);
    },
    /** Chromium itself logs one line for each 503 that the test asked for. Nothing else may be logged. */
    checkConsole() {
      const own =
        'Failed to load resource: the server responded with a status of 503 (Service Unavailable)';
      assert.deepEqual(errors, Array(refusals).fill(own));
    },
  };
}

const appTest = (title, body, stall) =>
  test(
    title,
    async () => {
      const app = await open(stall);
      await body(app);
      app.checkConsole();
    },
    SLOW,
  );

const closed = (response) => response.closed || once(response, 'close');

appTest(
  'a state brings its cities, and a slow earlier choice is aborted',
  async ({ card, untilStalled }) => {
    const pickers = card('Dependent pickers');
    await pickers.getByLabel('State').selectOption('Texas');
    const [slow] = await untilStalled(1);
    await pickers.getByLabel('State').selectOption('Oregon');
    await Promise.all([pickers.shows('Done'), closed(slow)]);
    assert.equal(await pickers.getByLabel('City').inputValue(), 'Bend');
  },
  /Texas/,
);

appTest('the dashboard loads as one group, and fails as one', async ({ card, breakServer }) => {
  const dashboard = card('Dashboard');
  assert.deepEqual(await dashboard.locator('dd').allTextContents(), ['12,840', '316', '9']);
  await breakServer();
  await dashboard.getByRole('button').click();
  await dashboard.shows(FAILED);
  assert.deepEqual(await dashboard.locator('dd').allTextContents(), ['–', '–', '–']);
  await card('Timeline').shows('FAILED: The server is unavailable');
});

appTest(
  'search shows only the newest answer',
  async ({ card, untilStalled }) => {
    const search = card('Type-ahead search');
    await search.getByRole('searchbox').fill('s');
    const [slow] = await untilStalled(1);
    await search.getByRole('searchbox').fill('san');
    await Promise.all([search.shows('Done'), closed(slow)]);
    assert.deepEqual(await search.items(), [
      'San Diego',
      'San Francisco',
      'San Jose',
      'San Antonio',
    ]);
  },
  /query=s$/,
);

appTest('an upload finishes, or stops at a failure', async ({ card, breakServer }) => {
  const upload = card('Bulk upload');
  await upload.getByRole('button', { name: 'Upload' }).click();
  await upload.shows('Done');
  assert.equal(await upload.getByRole('progressbar').getAttribute('value'), '9');
  await breakServer();
  await upload.getByRole('button', { name: 'Upload' }).click();
  await upload.shows(FAILED);
});

appTest(
  'an upload sends three at a time, and Cancel closes them, by keyboard',
  async ({ page, card, untilStalled }) => {
    const upload = card('Bulk upload');
    await card('Type-ahead search').getByText('Show the flow').focus();
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    const responses = await untilStalled(3);
    await card('Timeline').shows('running');
    for (const key of ['Tab', 'Space']) await page.keyboard.press(key);
    await Promise.all([upload.shows('Cancelled'), ...responses.map(closed)]);
    assert.deepEqual(
      [responses.length, await upload.getByRole('progressbar').getAttribute('value')],
      [3, '2'],
    );
    await card('Timeline').shows('aborted: upload/cancelled');
  },
  /photo-[3-9]/,
);

appTest('a checkout pays, or rolls back', async ({ card, api, breakServer }) => {
  const checkout = card('Checkout');
  await checkout.getByRole('button').click();
  await checkout.shows('Done');
  assert.deepEqual(await checkout.items(), ['Stock held', 'Courier held', 'Paid']);
  await breakServer();
  await checkout.getByRole('button').click();
  await checkout.shows(FAILED);
  assert.deepEqual(await checkout.items(), [
    'Stock held',
    'Courier held',
    'Courier released',
    'Stock released',
  ]);
  assert.deepEqual([...api.held], [1, 2]);
});

appTest('the feed comes back after its connection was dropped', async ({ card, feed }) => {
  const live = card('Live feed');
  await live.getByRole('button', { name: 'Follow' }).click();
  await live.shows('Live');
  feed.announce();
  await live.shows('Order 1');
  await live.getByLabel('Drop the connection').check();
  await live.shows('Reconnecting…');
  await live.getByLabel('Drop the connection').uncheck();
  await live.shows('Live');
  feed.announce();
  await live.shows('Order 2');
  assert.deepEqual(await live.items(), ['Connected', 'Order 1', 'Connected', 'Order 2']);
});

appTest(
  'signing out closes the socket, undoes a checkout, and leaves the timeline at rest',
  async ({ page, card, api, feed, untilStalled }) => {
    const live = card('Live feed');
    const intervals = (count) =>
      page.waitForFunction((size) => window.intervals.size === size, count);
    await intervals(0);
    await live.getByRole('button', { name: 'Follow' }).click();
    await live.shows('Live');
    await intervals(1);
    await card('Checkout').getByRole('button').click();
    const [payment] = await untilStalled(1);
    const socketClosed = once([...feed.sockets.clients][0], 'close');

    await live.getByRole('button', { name: 'Sign out' }).click();
    await Promise.all([socketClosed, closed(payment), card('Dashboard').shows('–')]);
    await intervals(0);
    assert.deepEqual(
      [[...api.held], await card('Checkout').items(), await live.items()],
      [[], [], []],
    );
    await live.getByRole('button', { name: 'Follow' }).click();
    await live.shows('Live');
  },
  /payments/,
);

appTest(
  'the outbox keeps its jobs across a reload, and sends those that were not cancelled',
  async ({ page, card, api }) => {
    const panel = card('Outbox');
    const switchServer = (how) =>
      Promise.all([
        page.waitForResponse(/api\/shop\?/),
        panel.getByLabel('Switch the server off')[how](),
      ]);
    const jobs = panel.getByRole('list', { name: 'Waiting jobs' }).getByRole('listitem');
    await switchServer('check');
    for (const text of ['<b>One</b>', 'Two']) {
      await panel.getByLabel('Message').fill(text);
      await panel.getByRole('button', { name: 'Send' }).click();
    }
    await panel.getByRole('button', { name: 'Place an order' }).click();
    await jobs.nth(2).waitFor();

    await page.reload();
    await jobs.nth(2).waitFor();
    await jobs.filter({ hasText: 'Two' }).getByRole('button', { name: 'Cancel' }).click();
    await jobs.nth(2).waitFor({ state: 'detached' });
    assert.deepEqual(api.shop.written, []);
    await switchServer('uncheck');
    await panel.shows('Ordered a ticket');
    await panel.shows('Sent <b>One</b>');
    assert.deepEqual(api.shop.written, [
      'POST /api/messages',
      'POST /api/seats',
      'POST /api/charges',
    ]);
    assert.deepEqual(
      api.answer('POST /api/seats', {}, 'key'),
      api.answer('POST /api/seats', {}, 'key'),
    );
    assert.equal(api.shop.written.length, 4);
  },
);

appTest(
  'each panel shows its real source, and the timeline stays in view at both widths',
  async ({ page, card }) => {
    const panels = await page.locator('main section').all();
    assert.equal(panels.length, 7);
    for (const width of [1280, 375]) {
      await page.setViewportSize({ width, height: 700 });
      for (const panel of panels) {
        await panel.getByText('Show the flow').click();
        const [, file, source] = /^\/\/ (.+)\n([^]+)/.exec(
          await panel.locator('code').textContent(),
        );
        assert.ok(readFileSync(`examples/app/src/${file}`, 'utf8').includes(`flow\n${source}\n`));
        const { y, height } = await card('Timeline').boundingBox();
        assert.ok(y > 0 && y + height <= 701);
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      }
    }
  },
);

test.run();
