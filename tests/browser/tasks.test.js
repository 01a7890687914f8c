import assert from 'node:assert/strict';
import { chromium } from 'playwright-core';
import { chromiumOptions } from '../harness/browser.js';
import { suite } from '../harness/suite.js';
import { openTasks } from './tasksPage.js';

const test = suite('the offline task list in Chromium');

const BASIL = 'Repot the basil';
const TOO_LONG = 'Water '.repeat(20).trim();
let browser;

test.before(async () => {
  browser = await chromium.launch(chromiumOptions());
});
test.after(() => browser?.close());

const appTest = (title, body, viewport) =>
  test(
    title,
    async () => {
      const app = await openTasks(browser, viewport);
      await body(app);
      app.checkConsole();
    },
    { seconds: 90 },
  );

async function addPhoto({ page }, title) {
  const buffer = await page.screenshot({ clip: { x: 0, y: 0, width: 30, height: 20 } });
  const file = { name: 'photo.png', mimeType: 'image/png', buffer };
  await page.getByLabel(`Photo for ${title}`).setInputFiles(file);
}
const showsPhoto = ({ page }, scheme) =>
  page.waitForFunction((start) => {
    const image = document.querySelector('main img');
    return image?.naturalWidth === 30 && image.currentSrc.startsWith(start);
  }, scheme);

appTest(
  'with no server, the page comes back with its data, a saved write and a photo',
  async (app) => {
    await app.add('New task', 'Sow chives');
    await addPhoto(app, BASIL);
    await showsPhoto(app, 'http');
    await app.counts('All sent');
    app.stopServer();
    await app.add('New task', 'Buy soil');
    await app.counts('1 unsent');
    await app.page.reload();
    assert.deepEqual(await app.titles(), [BASIL, 'Sow chives', 'Buy soil']);
    assert.deepEqual(await app.marks(), ['', '', 'Unsent']);
    await showsPhoto(app, 'http');
  },
);

for (const [name, setOffline] of [
  ['the toolbar', (app, isOn) => app.setOffline(isOn)],
  ['the browser', (app, isOn) => app.context.setOffline(isOn)],
]) {
  appTest(`all can be made, edited and deleted while ${name} is offline`, async (app) => {
    await setOffline(app, true);
    await app.counts('Offline · All sent');
    await app.click(`Delete ${BASIL}`);
    await app.add('New project', 'Shed');
    await app.rename('Shed', '<b>Garden</b>');
    for (const title of ['Dig', 'Oops']) await app.add('New task', title);
    await app.rename('Dig', 'Dig a bed');
    await addPhoto(app, 'Dig a bed');
    await app.toggle('Dig a bed');
    await app.click('Delete Oops');
    await app.counts('Offline · 9 unsent');

    await app.page.reload();
    assert.deepEqual([await app.titles(), await app.marks()], [['Dig a bed'], ['Unsent']]);
    await showsPhoto(app, 'blob');
    assert.deepEqual(app.writes(), []);
    const { length } = await app.shown();
    await setOffline(app, false);
    await app.counts('All sent');
    await showsPhoto(app, 'http');
    await app.refetch();

    const { projectId, isDone, photo } = app.onServer('Dig a bed');
    assert.deepEqual(
      [projectId, isDone, typeof photo],
      [app.onServer('<b>Garden</b>').id, true, 'string'],
    );
    assert.deepEqual([app.onServer('Oops'), app.onServer(BASIL)], [undefined, undefined]);
    assert.deepEqual([app.writes().length, (await app.shown()).length], [9, length]);

    await setOffline(app, true);
    await app.click('Remove photo');
    await app.click('Delete <b>Garden</b>');
    await setOffline(app, false);
    await app.counts('All sent');
    assert.equal(app.onServer('Dig a bed'), undefined);
  });
}

appTest(
  'edits of one task go out as one request, with another task edited in between',
  async (app) => {
    await app.add('New task', 'Sow');
    await app.counts('All sent');
    await app.setOffline(true);
    await app.rename(BASIL, 'Repot');
    await app.toggle('Sow');
    await app.toggle('Repot');
    await app.rename('Repot', 'Repot the mint');
    await app.setOffline(false);
    await app.counts('All sent');
    assert.deepEqual(app.writes(), ['POST api/rows', 'PATCH api/rows/:id', 'PATCH api/rows/:id']);
    assert.equal(app.onServer('Repot the mint').isDone, true);
  },
);

appTest('no row flickers, shows twice or comes back, in either tab', async (app) => {
  const other = await app.newTab();
  await other.open('Balcony');
  await other.page.evaluate(() => (sessionStorage.shown = '["Repot the basil"]'));
  const both = (act) => Promise.all([app, other].map(act));

  // The server has the row, and a fetch gets it before the job has its answer.
  const answer = app.stall(/^POST/);
  await app.add('New task', 'Sow');
  await answer.response;
  await both((tab) => tab.refetch());
  await other.rename('Sow', 'Sow chives');
  await both((tab) => tab.counts('2 unsent'));
  await both((tab) => tab.page.reload());
  await both((tab) => tab.counts('2 unsent'));
  answer.resolve();
  await both((tab) => tab.counts('All sent'));

  // A fetch from before the delete is answered after it.
  const oldBoard = app.stall(/board/);
  const refetched = app.refetch();
  await oldBoard.response;
  await app.click(`Delete ${BASIL}`);
  await other.button(BASIL).waitFor({ state: 'detached' });
  await both((tab) => tab.counts('All sent'));
  oldBoard.resolve();
  await refetched;
  await both((tab) => tab.page.reload());
  await both((tab) => tab.titles());

  const lists = [BASIL, `${BASIL},Sow`, `${BASIL},Sow chives`, 'Sow chives'];
  assert.deepEqual(await both((tab) => tab.shown()), [lists, lists]);
  assert.deepEqual(app.writes(), ['POST api/rows', 'PATCH api/rows/:id', 'PATCH api/rows/:id']);
});

appTest('"Sync now" sends a write whose answer was lost, and it is made once', async (app) => {
  await app.page.clock.install();
  await app.page.reload();
  await app.titles();
  await app.page.clock.pauseAt(Date.now() + 5000);
  const lost = app.stall(/^POST/);
  await app.add('New task', 'Sow');
  const [response] = await lost.response;
  const failed = app.page.waitForEvent('requestfailed');
  response.writeHead(200, { 'content-length': 99 }).write('{', () => response.destroy());
  await failed;
  app.stall(/$^/);
  await app.counts('1 unsent');
  await app.refetch();
  await app.counts('All sent');
  assert.deepEqual([await app.titles(), app.writes()], [[BASIL, 'Sow'], ['POST api/rows']]);
});

appTest(
  'a refused write stays with its reason until it is mended, also over a reload',
  async (app) => {
    await app.setOffline(true);
    await app.add('New task', TOO_LONG);
    await app.rename(TOO_LONG, `${TOO_LONG}!`);
    await app.toggle(`${TOO_LONG}!`);
    await app.setOffline(false);
    await app.problem.getByText('at most 80 characters').waitFor();
    await app.page.reload();
    await app.problem.getByText('at most 80 characters').waitFor();
    assert.deepEqual([(await app.titles()).length, await app.marks()], [2, ['', 'Not saved']]);
    await app.page.getByLabel('Corrected title').fill('Water');
    await app.click('Try again');
    await app.counts('All sent');
    assert.deepEqual([await app.titles(), app.onServer('Water').isDone], [[BASIL, 'Water'], true]);
  },
);

appTest(
  'a refused project is dropped with its tasks, and a refused delete or photo is tried again',
  async (app) => {
    await app.setOffline(true);
    await app.ask('Refuse the next write', 'will be refused');
    await app.add('New project', 'Shed');
    await app.add('New task', 'Paint');
    await app.setOffline(false);
    await app.click('Drop it and its tasks');
    await app.counts('All sent');
    assert.deepEqual(app.writes(), []);

    await app.open('Balcony');
    for (const write of [() => addPhoto(app, BASIL), () => app.click(`Delete ${BASIL}`)]) {
      await Promise.all([app.page.waitForResponse(/refuse/), app.click('Refuse the next write')]);
      await write();
      await app.problem.getByText(BASIL).waitFor();
      await app.click('Try again');
      await app.counts('All sent');
    }
    assert.deepEqual(app.writes(), ['POST api/photos', 'PATCH api/rows/:id', 'PATCH api/rows/:id']);
  },
);

for (const [choice, title, isDone] of [
  ['Keep mine', 'Mine', true],
  ['Take theirs', `${BASIL}, today`, undefined],
]) {
  appTest(`a conflict shows both versions, and ends with "${choice}"`, async (app) => {
    await app.setOffline(true);
    await app.rename(BASIL, 'Mine');
    await app.toggle('Mine');
    await app.ask('Change a task on the server', 'has renamed');
    await app.setOffline(false);
    await app.problem.getByText('Mine (done)').waitFor();
    await app.problem.getByText(`${BASIL}, today (not done)`).waitFor();
    await app.click(choice);
    await app.counts('All sent');
    assert.deepEqual([await app.titles(), app.onServer(title).isDone], [[title], isDone]);
    await app.toggle(title);
    await app.counts('All sent');
    assert.equal(app.onServer(title).isDone, !isDone);
  });
}

appTest('an edit of a task that the other user has deleted can bring it back', async (app) => {
  await app.setOffline(true);
  await app.toggle(BASIL);
  app.api.board.edit('User 2', app.onServer(BASIL).id, { isDeleted: true });
  await app.setOffline(false);
  await app.problem.getByText(`Deleted: ${BASIL}`).waitFor();
  await app.click('Keep mine');
  await app.counts('All sent');
  assert.deepEqual([await app.titles(), app.onServer(BASIL).isDone], [[BASIL], true]);
});

appTest("the user's own earlier edit is no conflict", async (app) => {
  const answer = app.stall(/^PATCH/);
  await app.rename(BASIL, 'First');
  await answer.response;
  await app.rename('First', 'Second');
  answer.resolve();
  await app.counts('All sent');
  assert.deepEqual([app.writes().length, app.onServer('Second').changedBy], [2, 'User 1']);
});

appTest('when the session ends, writes wait for the same user', async (app) => {
  await app.setOffline(true);
  await app.add('New task', 'Sow');
  await app.ask('End the session', 'has ended');
  await app.setOffline(false);
  await app.page.getByText('Your session has ended').waitFor();
  await app.add('New task', 'Water');
  await app.counts('2 unsent');
  assert.deepEqual(app.writes(), []);
  await app.click('Sign in as User 1');
  await app.counts('All sent');
  assert.deepEqual(await app.titles(), [BASIL, 'Sow', 'Water']);
});

appTest('signing out asks first, and kept writes are never sent as the next user', async (app) => {
  const other = await app.newTab();
  await app.ask('End the session', 'has ended');
  await other.page.reload();
  await other.page.getByText('Your session has ended').waitFor();
  await app.add('New task', 'Sow');
  await app.click('Sign out');
  await app.click('Stay signed in');
  await app.click('Sign out');
  await app.click('Keep them and sign out');
  await other.button('Sign in as User 2').waitFor();
  await app.click('Sign in as User 2');
  await other.counts('User 2');
  await app.add('New task', 'Water');
  await app.counts('All sent');
  assert.deepEqual(await app.titles(), [BASIL, 'Water']);

  await app.click('Sign out');
  await app.click('Sign in as User 1');
  await app.button('Sow').waitFor();
  await app.counts('All sent');
  const authors = app.api.written.map(({ user, json }) => `${user}: ${json.title}`);
  assert.deepEqual(authors, ['User 2: Water', 'User 1: Sow']);
});

appTest('writes that are discarded at sign-out are never sent', async (app) => {
  await app.setOffline(true);
  await app.add('New task', 'Sow');
  await app.click('Sign out');
  await app.click('Discard them and sign out');
  await app.button('Sign in as User 1').waitFor();
  await app.setOffline(false);
  await app.click('Sign in as User 1');
  await app.counts('All sent');
  assert.deepEqual([await app.titles(), app.writes()], [[BASIL], []]);
});

appTest('text that cannot be stored goes back into its field', async (app) => {
  await app.page.evaluate(() => {
    const refuse = () => {
      throw new DOMException('The disk is full', 'QuotaExceededError');
    };
    IDBObjectStore.prototype.put = Storage.prototype.setItem = refuse;
  });
  await app.add('New task', 'Sow');
  await app.page.waitForFunction(() => document.querySelector('main .add input').value === 'Sow');
  assert.match(app.takeErrors().join(), /could not be stored/);
  assert.deepEqual(await app.titles(), [BASIL]);
});

appTest(
  'nothing is wider than a phone',
  async (app) => {
    await app.add('New project', 'W'.repeat(80));
    await app.add('New task', 'W'.repeat(200));
    await app.problem.waitFor();
    assert.equal(await app.page.evaluate(() => document.documentElement.scrollWidth), 390);
  },
  { width: 390, height: 700 },
);

test.run();
