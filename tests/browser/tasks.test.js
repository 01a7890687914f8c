import assert from 'node:assert/strict';
import { suite } from '../harness/suite.js';
import { testsOfTasks } from './tasksPage.js';

const test = suite('the offline task list in Chromium');
const appTest = testsOfTasks(test);

const BASIL = 'Repot the basil';
const NO_SERVER = 'The server cannot be reached';

const showsPhoto = (app, scheme) => app.showsPhotos('main', [30], scheme);

appTest(
  'with no server, the page comes back with its data, a saved write and a photo',
  async (app) => {
    await app.add('New task', 'Sow chives');
    await app.addPhoto(BASIL);
    await showsPhoto(app, 'http');
    await app.counts('All sent');
    app.stopServer();
    await app.add('New task', 'Buy soil');
    await app.counts(`${NO_SERVER} · 1 unsent`);
    await app.page.reload();
    assert.deepEqual(await app.titles(), [BASIL, 'Sow chives', 'Buy soil']);
    assert.deepEqual(await app.marks(), ['', '', 'Unsent']);
    await showsPhoto(app, 'http');
  },
);

for (const [name, setOffline] of [
  ['the toolbar', (app, isOn) => app.setOffline(isOn)],
  [
    'the browser',
    // Chromium's offline mode lapses for a moment during a reload, so the server drops requests too.
    async ({ context, page }, isOn) => {
      await context.addCookies([
        {
          name: 'offline',
          value: isOn ? 'yes' : '',
          domain: new URL(page.url()).hostname,
          path: '/tasks',
        },
      ]);
      await context.setOffline(isOn);
    },
  ],
]) {
  appTest(`all can be made, edited and deleted while ${name} is offline`, async (app) => {
    await setOffline(app, true);
    await app.counts('Offline · All sent');
    await app.click(`Delete ${BASIL}`);
    await app.add('New project', 'Shed');
    await app.rename('Shed', '<b>Garden</b>');
    for (const title of ['Dig', 'Oops']) await app.add('New task', title);
    await app.rename('Dig', 'Dig a bed');
    await app.addPhoto('Dig a bed');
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

appTest("the user's own edits are no conflict, offline or while one is in flight", async (app) => {
  await app.setOffline(true);
  await app.rename(BASIL, 'Repot');
  await app.toggle('Repot');
  await app.addPhoto('Repot');
  await app.counts('Offline · 3 unsent');
  await app.setOffline(false);
  await app.counts('All sent');

  const answer = app.stall(/^PATCH/);
  await app.rename('Repot', 'First');
  await answer.response;
  await app.rename('First', 'Second');
  await app.counts('2 unsent');
  answer.resolve();
  await app.counts('All sent');
  assert.deepEqual([app.writes().length, app.onServer('Second').isDone], [5, true]);
});

appTest('no row flickers, shows twice or comes back, in either tab', async (app) => {
  const other = await app.newTab();
  await other.open('Balcony');
  await other.page.evaluate(() => (sessionStorage.shown = '["Repot the basil"]'));
  const both = (act) => Promise.all([app, other].map(act));

  // The server has the row, and a fetch gets it before the write has its answer.
  await app.setOffline(true);
  await app.add('New task', 'Sow');
  await other.rename('Sow', 'Sow chives');
  await both((tab) => tab.counts('Offline · 2 unsent'));
  const answer = app.stall(/^POST/);
  await app.setOffline(false);
  await answer.response;
  await both((tab) => tab.page.reload());
  await both((tab) => tab.counts('2 unsent'));
  answer.resolve();
  await both((tab) => tab.counts('All sent'));

  // A fetch from before the delete is answered after it.
  const oldList = app.stall(/^GET api\/tasks/);
  const refetched = app.refetch();
  await oldList.response;
  await app.click(`Delete ${BASIL}`);
  await other.button(BASIL).waitFor({ state: 'detached' });
  await both((tab) => tab.counts('All sent'));
  oldList.resolve();
  await refetched;
  await both((tab) => tab.page.reload());
  await both((tab) => tab.titles());

  const lists = [BASIL, `${BASIL},Sow`, `${BASIL},Sow chives`, 'Sow chives'];
  assert.deepEqual(await both((tab) => tab.shown()), [lists, lists]);
  assert.deepEqual(app.writes(), ['POST api/tasks', 'PATCH api/tasks/:id', 'DELETE api/tasks/:id']);
});

appTest('"Sync now" sends a write whose answer was lost, and it is made once', async (app) => {
  const lost = app.stall(/^POST/);
  await app.add('New task', 'Sow');
  const [response] = await lost.response;
  const failed = app.page.waitForEvent('requestfailed');
  response.writeHead(200, { 'content-length': 99 }).write('{', () => response.destroy());
  await failed;
  app.stall(/$^/);
  await app.counts(`${NO_SERVER} · 1 unsent`);
  await app.refetch();
  await app.counts('All sent');
  assert.deepEqual([await app.titles(), app.writes()], [[BASIL, 'Sow'], ['POST api/tasks']]);
});

appTest(
  'when the session ends, the list stays over a reload, and writes wait for the same user',
  async (app) => {
    await app.setOffline(true);
    await app.add('New task', 'Sow');
    await app.ask('End the session', 'has ended');
    await app.setOffline(false);
    await app.page.getByText('Your session has ended').waitFor();
    await app.add('New task', 'Water');
    await app.counts('2 unsent');
    await app.page.reload();
    await app.page.getByText('Your session has ended').waitFor();
    assert.deepEqual([await app.titles(), app.writes()], [[BASIL, 'Sow', 'Water'], []]);
    await app.click('Sign in as User 1');
    await app.counts('All sent');
    assert.deepEqual(await app.titles(), [BASIL, 'Sow', 'Water']);
  },
);

appTest('signing out asks first, and kept writes are never sent as the next user', async (app) => {
  const other = await app.newTab();
  await app.click('End the session');
  await app.page.getByText('Your session has ended').waitFor();
  await other.page.reload();
  await other.page.getByText('Your session has ended').waitFor();
  await app.add('New task', 'Sow');
  await app.counts('1 unsent');
  await app.click('Sign out');
  await app.click('Stay signed in');
  await app.click('Sign out');
  await app.click('Keep them and sign out');
  await other.button('Sign in as User 2').waitFor();
  await app.click('Sign in as User 2');
  await other.counts('User 2');
  await app.add('New task', 'Water');
  await app.lists(BASIL, 'Water');
  await app.counts('All sent');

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
  await app.counts('Offline · 1 unsent');
  await app.click('Sign out');
  await app.click('Discard them and sign out');
  await app.button('Sign in as User 1').waitFor();
  await app.setOffline(false);
  await app.click('Sign in as User 1');
  await app.counts('All sent');
  assert.deepEqual([await app.titles(), app.writes()], [[BASIL], []]);
});

appTest('a double click on a bin deletes one task', async (app) => {
  await app.open('Weekend trip');
  await app.setOffline(true);
  await app.click('Delete Book the night train');
  await app.lists('Pack a raincoat', 'Find the tent pegs');
  await app.page.mouse.down({ clickCount: 2 });
  await app.page.mouse.up({ clickCount: 2 });
  await app.add('New task', 'Last');
  await app.lists('Pack a raincoat', 'Find the tent pegs', 'Last');
});

appTest(
  "the user's own photo needs no fetch, and another's loads once the server is back",
  async (app) => {
    await app.setOffline(true);
    await app.addPhoto(BASIL);
    await app.counts('Offline · 1 unsent');
    await app.open('Weekend trip');
    await app.setOffline(false);
    await app.counts('All sent');
    await app.setOffline(true);
    await app.open('Balcony');
    await showsPhoto(app, 'http');

    await app.setOffline(false);
    app.addOtherUsersPhoto('Pack a raincoat', await app.picture(40));
    await app.refetch();
    await app.setOffline(true);
    await app.open('Weekend trip');
    await app.page.getByText('The photo is not on this device yet').waitFor();
    await app.setOffline(false);
    await app.showsPhotos('main', [40]);
  },
);

appTest(
  'a title that is too long, or a file that is no picture, gets a word at once',
  async (app) => {
    await app.setOffline(true);
    const alert = (text) => app.page.getByRole('alert').getByText(text);
    await app.add('New task', 'W'.repeat(90));
    await alert('at most 80 characters').waitFor();
    await app.page.getByLabel('New task').fill('');
    await app.rename(BASIL, 'W'.repeat(90));
    await alert('at most 80 characters').waitFor();
    await app.page.keyboard.press('Escape');
    await app.addPhoto(BASIL, Buffer.alloc(0));
    await alert('That file is empty').waitFor();
    await app.addPhoto(BASIL, Buffer.from('Text'));
    await alert('no PNG').waitFor();
    await app.counts('Offline · All sent');
  },
);

appTest('the page says so when the server has stopped', async (app) => {
  app.stopServer();
  await app.click('Sync now');
  await app.counts(`${NO_SERVER} · All sent`);
});

appTest(
  "after a rename the focus stays on the row, also when it gets the server's id",
  async (app) => {
    await app.setOffline(true);
    await app.add('New task', 'Sow');
    await app.rename('Sow', 'Sow chives');
    await app.counts('Offline · 2 unsent');
    await app.page.evaluate(() => {
      document.cookie = 'offline=; Path=/tasks';
      dispatchEvent(new Event('online'));
    });
    await app.counts('All sent');
    assert.equal(await app.page.evaluate(() => document.activeElement.textContent), 'Sow chives');
    for (const key of ['Enter', 'x', 'Escape']) await app.page.keyboard.press(key);
    assert.deepEqual(
      [await app.page.evaluate(() => document.activeElement.textContent), app.writes().length],
      ['Sow chives', 2],
    );
  },
);

appTest("the toolbar's notes go when they no longer hold", async (app) => {
  const isEmpty = () =>
    app.page.waitForFunction(() => !document.querySelector('output').textContent);
  await app.ask('Refuse the next write', 'will be refused');
  await app.toggle(BASIL);
  await app.problem.waitFor();
  await isEmpty();
  await app.click('Drop this change');
  await app.setOffline(true);
  await app.ask('Change a task on the server', 'has renamed');
  await app.setOffline(false);
  await isEmpty();
  await app.setOffline(true);
  await app.ask('End the session', 'has ended');
  await app.setOffline(false);
  await app.click('Sign in as User 1');
  await isEmpty();
});

appTest(
  'nothing is wider than a phone',
  async (app) => {
    await app.add('New project', 'W'.repeat(80));
    await app.page.getByText('No tasks yet').waitFor();
    await app.click('Refuse the next write');
    await app.add('New task', 'W'.repeat(80));
    await app.problem.waitFor();
    assert.equal(await app.page.evaluate(() => document.documentElement.scrollWidth), 390);
  },
  { width: 390, height: 700 },
);

test.run();
