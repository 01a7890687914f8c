// Drives the offline task list through its screen.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { chromium } from 'playwright-core';
import { startServer } from '../../examples/app/server.js';
import { chromiumOptions } from '../harness/browser.js';
import { deferred } from '../harness/store.js';
import { afterTest } from '../harness/suite.js';

/** What Chromium logs for a failed request, and the outbox for a write that it holds. */
const EXPECTED = /^Failed to load resource|is stuck: held/;

/** Keeps each list of titles that the tab has shown, also over a reload. */
function recordLists() {
  new MutationObserver(() => {
    const list = document.querySelector('[aria-label=Tasks]');
    if (!list) return;
    const titles = [...list.querySelectorAll('.title')].map((one) => one.value || one.textContent);
    const shown = JSON.parse(sessionStorage.shown ?? '[]');
    if (shown.at(-1) !== titles.join())
      sessionStorage.shown = JSON.stringify([...shown, titles.join()]);
  }).observe(document, { subtree: true, childList: true, characterData: true });
}

function drive(page) {
  const button = (name) => page.getByRole('button', { name, exact: true });
  const tasks = page.getByRole('list', { name: 'Tasks' }).getByRole('listitem');
  return {
    page,
    button,
    tasks,
    problem: page.getByRole('region', { name: 'Not saved' }),
    click: (name) => button(name).click(),
    open: (project) => page.getByRole('navigation').getByText(project).click(),
    counts: (text) => page.locator('header').getByText(text, { exact: true }).waitFor(),
    setOffline: (isOn) => page.getByLabel('Offline').setChecked(isOn),
    lists: (...titles) =>
      page.waitForFunction((all) => JSON.parse(sessionStorage.shown).at(-1) === all, titles.join()),
    titles: async () => (await tasks.first().waitFor(), tasks.locator('.title').allTextContents()),
    marks: () =>
      tasks.evaluateAll((all) => all.map((one) => one.querySelector('.mark')?.textContent ?? '')),
    shown: () => page.evaluate(() => JSON.parse(sessionStorage.shown)),
    /** A PNG of this width. */
    picture: (width) => page.screenshot({ clip: { x: 0, y: 0, width, height: 20 } }),
    async addPhoto(title, buffer) {
      const file = {
        name: 'photo.png',
        mimeType: 'image/png',
        buffer: buffer ?? (await this.picture(30)),
      };
      await page.getByLabel(`Photo for ${title}`).setInputFiles(file);
    },
    /** Waits until the pictures in this place have loaded with these widths, from such a URL. */
    showsPhotos: (place, widths, scheme = '') =>
      page.waitForFunction(
        ([selector, expected, start]) =>
          [...document.querySelectorAll(selector)]
            .map((image) => image.currentSrc.startsWith(start) && image.naturalWidth)
            .join() === expected,
        [`${place} img`, widths.join(), scheme],
      ),
    toggle: (title) => page.getByLabel(`${title} is done`).click(),
    async add(label, title) {
      await page.getByLabel(label).fill(title);
      await page.keyboard.press('Enter');
    },
    async rename(title, next) {
      await page.getByRole('main').getByRole('button', { name: title, exact: true }).click();
      await page.getByLabel('Title', { exact: true }).fill(next);
      await page.keyboard.press('Enter');
    },
    async refetch() {
      await Promise.all([page.waitForResponse(/api\/tasks$/), button('Sync now').click()]);
    },
    async ask(name, note) {
      await button(name).click();
      await page.locator('output').getByText(note).waitFor();
    },
  };
}

/** Signs in as User 1, and opens the project "Balcony", whose one task is "Repot the basil". */
async function openTasks(browser, viewport) {
  const events = new EventEmitter();
  let stall;
  const wait = (_, route, response) =>
    stall?.pattern.test(route) && (events.emit('stalled', response), stall.promise);
  const { server, tasks: api, url } = await startServer(0, wait);
  const context = await browser.newContext({ viewport });
  context.setDefaultTimeout(15_000);
  await context.addInitScript(recordLists);
  const errors = [];
  context.on('weberror', (error) => errors.push(error.error().message));
  context.on('console', (message) => {
    if (['error', 'warning'].includes(message.type()) && !EXPECTED.test(message.text()))
      errors.push(message.text());
  });
  const stopServer = () => (server.close(), server.closeAllConnections());
  afterTest(async () => (await context.close(), stopServer()));

  const onServer = (title) =>
    ['tasks', 'projects'].flatMap(api.tables.list).find((row) => row.title === title);

  async function newTab() {
    const page = await context.newPage();
    page.on(
      'dialog',
      (dialog) => (dialog.type() === 'alert' && errors.push(dialog.message()), dialog.accept()),
    );
    await page.goto(`${url}/tasks/`);
    return drive(page);
  }
  const tab = await newTab();
  await tab.page.waitForFunction(() => navigator.serviceWorker.controller);
  await tab.click('Sign in as User 1');
  await tab.open('Balcony');
  await tab.page.evaluate(() => (sessionStorage.shown = '["Repot the basil"]'));

  return {
    ...tab,
    context,
    newTab,
    stopServer,
    takeErrors: () => errors.splice(0),
    checkConsole: () => assert.deepEqual(errors, []),
    writes: () => api.written.map(({ route }) => route.replace(/\d+/, ':id')),
    api,
    onServer,
    /** The other user changes a row: `how` is `edit` or `remove`. */
    asOtherUser(how, title, fields) {
      const { id, version, projectId } = onServer(title);
      const [status] = api.tables[how]('User 2', projectId ? 'tasks' : 'projects', id, {
        version,
        ...fields,
      });
      assert.equal(status, 200);
    },
    addOtherUsersPhoto(title, bytes) {
      const { id, version } = onServer(title);
      const [, { token }] = api.answer({ route: 'POST api/session', json: { user: 'User 2' } });
      const query = new URLSearchParams({ version });
      const request = { token, key: token, bytes, query, type: 'image/png', json: {} };
      assert.equal(api.answer({ ...request, route: `PUT api/tasks/${id}/photo` })[0], 200);
    },
    /** The server does what it is asked, and keeps its answer back until `resolve`. */
    stall: (pattern) => (stall = { pattern, ...deferred(), response: once(events, 'stalled') }),
  };
}

/** Gives the function that adds a test to this suite, on an app of its own. */
export function testsOfTasks(test) {
  let browser;
  test.before(async () => {
    browser = await chromium.launch(chromiumOptions());
  });
  test.after(() => browser?.close());
  const play = async (body, viewport) => {
    const app = await openTasks(browser, viewport);
    await body(app);
    app.checkConsole();
  };
  return (title, body, viewport) => test(title, () => play(body, viewport), { seconds: 90 });
}
