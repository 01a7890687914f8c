import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';

import { chromium } from 'playwright-core';
import { startServer } from '../../examples/app/server.js';
import { chromiumOptions } from '../harness/browser.js';
import { deferred } from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';

const test = suite('the example app in Chromium');

const SLOW = { seconds: 90 };
const FAILED = 'Failed: The server is unavailable';
let browser;

test.before(async () => {
  browser = await chromium.launch(chromiumOptions());
});
test.after(() => browser?.close());

/** Opens the app. The server answers at once, but stalls on the URLs that `stall` matches, until `goOn`. */
async function open(stall = /$^/) {
  const gate = deferred();
  const stalled = Object.assign(new EventEmitter(), { responses: [] });
  const wait = (_, url, response) =>
    stall.test(url) && (stalled.emit('request', stalled.responses.push(response)), gate.promise);
  const { server, api, feed, url } = await startServer(0, wait);
  const context = await browser.newContext();
  const page = await context.newPage();
  const errors = [];
  let refusals = 0;
  page.on('pageerror', (error) => errors.push(error.message));
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()),
  );
  page.on('response', (response) => response.status() === 503 && refusals++);
  afterTest(async () => {
    await context.close();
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
  const setSwitch = (change) => Promise.all([page.waitForResponse(/api\/switches/), change()]);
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
    goOn: gate.resolve,
    setSwitch,
    breakServer: () => setSwitch(() => page.getByLabel('Make requests fail').check()),
    switchServer: (how) => setSwitch(() => page.getByLabel('Switch the server off')[how]()),
    /** Takes the lines that the test expects out of the console's log. */
    takeLogged: (pattern) =>
      errors.splice(0, Infinity, ...errors.filter((line) => !pattern.test(line))).length -
      errors.length,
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
  await dashboard.getByRole('button', { name: 'Reload' }).click();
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
    await search.getByRole('searchbox').fill('Austin ');
    await search.shows('Austin');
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
  await checkout.getByRole('button', { name: 'Buy' }).click();
  await checkout.shows('Done');
  assert.deepEqual(await checkout.items(), ['Stock held', 'Courier held', 'Paid']);
  await breakServer();
  await checkout.getByRole('button', { name: 'Buy' }).click();
  await checkout.shows(FAILED);
  assert.deepEqual(await checkout.items(), [
    'Stock held',
    'Courier held',
    'Courier released',
    'Stock released',
  ]);
  assert.deepEqual([[...api.held], api.paid.size], [[1, 2], 1]);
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

  const socketClosed = once([...feed.sockets.clients].at(-1), 'close');
  await live.getByRole('button', { name: 'Stop' }).click();
  await Promise.all([socketClosed, live.shows('Off')]);
});

appTest(
  'signing out closes the socket, undoes a checkout with its payment, and leaves the timeline at rest',
  async ({ page, card, api, feed, untilStalled, goOn }) => {
    const live = card('Live feed');
    const intervals = (count) =>
      page.waitForFunction((size) => window.intervals.size === size, count);
    await intervals(0);
    await live.getByRole('button', { name: 'Follow' }).click();
    await live.shows('Live');
    await intervals(1);
    await card('Checkout').getByRole('button', { name: 'Buy' }).click();
    await untilStalled(1);
    const socketClosed = once([...feed.sockets.clients][0], 'close');

    await page.getByRole('button', { name: 'Sign out' }).click();
    await Promise.all([socketClosed, page.getByText('Signing out…').waitFor()]);
    assert.equal(await page.locator('main').locator('input, button').count(), 0);
    goOn();
    await page.getByText('You are signed out').waitFor();
    await intervals(0);
    await page.getByRole('button', { name: 'Sign in' }).click();
    await card('Dashboard').shows('Done');
    assert.deepEqual(
      [[...api.held, ...api.paid], await card('Checkout').items(), await live.items()],
      [[], [], []],
    );
    await live.getByRole('button', { name: 'Follow' }).click();
    await live.shows('Live');
  },
  /payments/,
);

appTest(
  'the outbox keeps its jobs across a reload, and sends those that were not cancelled',
  async ({ page, card, api, switchServer }) => {
    const panel = card('Outbox');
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
      api.answer({ route: 'POST /api/seats', key: 'key' }, {}),
      api.answer({ route: 'POST /api/seats', key: 'key' }, {}),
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
        const isWhole = await panel.locator('pre').evaluate((pre) => {
          const lines = new Set([...pre.firstChild.getClientRects()].map(({ top }) => top));
          return (
            lines.size === pre.textContent.split('\n').length && pre.scrollWidth <= pre.clientWidth
          );
        });
        assert.ok(isWhole || width < 600, `${file} is wrapped or cut`);
        await panel.getByRole('button', { name: 'Close' }).click();
        const { y, height } = await card('Timeline').boundingBox();
        assert.ok(y > 0 && y + height <= 701);
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      }
    }
  },
);

const write = async (panel, text) => {
  await panel.getByLabel('Message').fill(text);
  await panel.getByRole('button', { name: 'Send' }).click();
};

appTest(
  'while signed out, no tab sends the waiting writes, also after a reload',
  async ({ page, card, api, switchServer, setSwitch }) => {
    await switchServer('check');
    await write(card('Outbox'), 'Later');
    await card('Outbox').getByText('Later: retrying').waitFor();
    const other = await page.context().newPage();
    await other.goto(page.url());
    await other.getByText('Later: waiting').waitFor();
    await page.getByRole('button', { name: 'Sign out' }).click();
    for (const tab of [page, other]) await tab.getByText('You are signed out').waitFor();
    await other.close();
    await setSwitch(() =>
      page.evaluate(() => fetch('/api/switches', { method: 'PUT', body: '{"off":false}' })),
    );
    await page.reload();
    await page.getByText('You are signed out').waitFor();
    assert.deepEqual((await page.evaluate(() => navigator.locks.query())).held, []);
    assert.deepEqual(api.shop.written, []);
    await page.getByRole('button', { name: 'Sign in' }).click();
    await card('Outbox').shows('Sent Later');
  },
);

appTest(
  'a reload during a slow sign-out leaves the user signed out',
  async ({ page, card, untilStalled }) => {
    await card('Checkout').getByRole('button', { name: 'Buy' }).click();
    await untilStalled(1);
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByText('Signing out…').waitFor();
    await page.reload();
    await page.getByText('You are signed out').waitFor();
  },
  /payments/,
);

appTest('a refused message, its correction and a draft all outlast a reload', async (app) => {
  const panel = app.card('Outbox');
  const long = 'Long '.repeat(10_000);
  await write(panel, long);
  await panel.getByText('at most 200 characters').waitFor();
  await panel.getByLabel('Message').fill('A draft');
  await panel.getByRole('button', { name: 'Edit' }).click();
  await app.page.reload();
  await panel.getByText('at most 200 characters').waitFor();
  const [draft, correction] = ['Message', 'Corrected text'].map((name) => panel.getByLabel(name));
  assert.deepEqual([await draft.inputValue(), await correction.inputValue()], ['A draft', long]);
  await correction.fill('Short');
  await panel.getByRole('button', { name: 'Try again' }).click();
  await panel.shows('Sent Short');
  assert.ok(app.takeLogged(/status of 422|is stuck: held/) > 0);
});

const clickAgain = async ({ mouse }) => {
  await mouse.down({ clickCount: 2 });
  await mouse.up({ clickCount: 2 });
};

appTest(
  'a double click cancels one message, and one in flight is said to be perhaps sent',
  async ({ page, card, untilStalled }) => {
    const panel = card('Outbox');
    const cancel = (text) =>
      panel.getByRole('listitem').filter({ hasText: text }).getByRole('button').click();
    for (const text of ['One', 'Two', 'Six']) await write(panel, text);
    await untilStalled(1);
    await cancel('Two');
    await panel.getByText('Two').waitFor({ state: 'detached' });
    await clickAgain(page);
    await cancel('One');
    await panel.shows('Cancelled One, but it may have been sent');
    await panel.getByText('Six: running').waitFor();
    assert.equal((await panel.items()).length, 2);
  },
  /messages/,
);

appTest(
  'when the server is switched on during a try, the next try needs no wait',
  async ({ page, card, api, switchServer, untilStalled, goOn }) => {
    await switchServer('check');
    await write(card('Outbox'), 'Slow');
    await untilStalled(1);
    await page.clock.install();
    await switchServer('uncheck');
    await page.clock.pauseAt(Date.now() + 5000);
    const answer = page.waitForResponse(/messages/);
    goOn();
    assert.equal((await answer).status(), 503);
    // The shortest backoff is 500 ms.
    for (let ms = 0; ms < 400 && !api.shop.written.length; ms++) await page.clock.runFor(1);
    assert.deepEqual(api.shop.written, ['POST /api/messages']);
  },
  /messages/,
);

appTest(
  'an order that is cancelled halfway shows its rollback',
  async ({ card, api, untilStalled, goOn }) => {
    const panel = card('Outbox');
    await panel.getByRole('button', { name: 'Place an order' }).click();
    await untilStalled(1);
    await panel.getByRole('button', { name: 'Cancel' }).click();
    await panel.getByText('a ticket: rolling back').waitFor();
    goOn();
    await panel.shows('Cancelled the order');
    assert.deepEqual(await panel.items(), [
      'Refunded the charge',
      'Released the seat',
      'Cancelled the order',
    ]);
    assert.deepEqual(api.shop.written.slice(2), ['DELETE /api/charges', 'DELETE /api/seats']);
  },
  /charges/,
);

appTest(
  'a double click buys once and places one order, also if that is done before the second click',
  async (app) => {
    const panel = app.card('Outbox');
    await panel.getByRole('button', { name: 'Place an order' }).click();
    await panel.shows('Ordered a ticket');
    await clickAgain(app.page);
    await app.card('Checkout').getByRole('button', { name: 'Buy' }).click();
    await app.card('Checkout').shows('Done');
    await clickAgain(app.page);
    await write(panel, 'Last');
    await panel.shows('Sent Last');
    assert.deepEqual(await panel.items(), ['Ordered a ticket', 'Sent Last']);
    assert.deepEqual([app.api.held.size, app.api.paid.size], [2, 1]);
  },
);

appTest('the switches outlast a reload', async ({ page, card, setSwitch, breakServer }) => {
  await setSwitch(() => page.getByLabel('Latency').selectOption('2 s'));
  await breakServer();
  await page.reload();
  await card('Dashboard').shows(FAILED);
  assert.equal(await page.getByLabel('Latency').inputValue(), '2000');
  assert.ok(await page.getByLabel('Make requests fail').isChecked());
});

appTest(
  'the timeline shows one request and then three, and follows the newest step',
  async (app) => {
    const { page, card } = app;
    const timeline = card('Timeline');
    const barOf = (name) => timeline.getByRole('row', { name }).locator('i').boundingBox();
    const names = await timeline.locator('th').allTextContents();
    assert.deepEqual(
      names
        .filter((name) => /^(sequence|group|track|latest|recover)/.test(name))
        .map((name) => name.split(' ')[0]),
      ['sequence', 'group'],
    );
    const account = await barOf('GET account');
    const figures = await Promise.all(['GET visitors', 'GET orders', 'GET returns'].map(barOf));
    assert.ok(figures.every(({ x }) => x >= account.x + account.width - 2));

    await page.setViewportSize({ width: 390, height: 700 });
    await card('Bulk upload').getByRole('button', { name: 'Upload' }).click();
    await card('Bulk upload').shows('Done');
    const [pane, newest, panels] = await Promise.all(
      [timeline, timeline.getByRole('row').last(), page.locator('.page')].map((one) =>
        one.boundingBox(),
      ),
    );
    assert.ok(await timeline.locator('.scroll').evaluate((one) => one.scrollTop > 0));
    assert.ok(newest.y > pane.y && newest.y + newest.height <= 700, 'the newest step is hidden');
    assert.ok(newest.x + newest.width <= 390 && panels.y + panels.height <= pane.y);
  },
);

appTest('the page links to the docs and to the task list', async ({ page }) => {
  await page.getByRole('link', { name: 'Docs' }).click();
  await page.getByRole('link', { name: 'Tutorial', exact: true }).click();
  await page.getByRole('heading', { level: 1, name: /tutorial/i }).waitFor();
  await page.goto(new URL('/', page.url()).href);
  await page.getByRole('link', { name: 'The offline task list' }).click();
  await page.getByRole('button', { name: 'Sign in as User 1' }).waitFor();
});

test.run();
