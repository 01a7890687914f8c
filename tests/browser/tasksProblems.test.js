import assert from 'node:assert/strict';
import { suite } from '../harness/suite.js';
import { testsOfTasks } from './tasksPage.js';

const test = suite("the task list's refusals and conflicts in Chromium");
const appTest = testsOfTasks(test);

const BASIL = 'Repot the basil';

const says = (app, text) => app.problem.getByText(text).waitFor();

async function choose(app, choice) {
  await app.click(choice);
  await app.problem.waitFor({ state: 'detached' });
  await app.counts('All sent');
}

appTest(
  'a refused write shows all that is at stake until it is mended, also over a reload',
  async (app) => {
    await app.setOffline(true);
    await app.click('Refuse the next write');
    await app.add('New task', 'Watr');
    await app.rename('Watr', 'Watr!');
    await app.toggle('Watr!');
    await app.addPhoto('Watr!');
    await app.counts('Offline · 4 unsent');
    await app.setOffline(false);
    await says(app, 'told to refuse');
    await app.page.reload();
    await says(app, 'Watr! (done)');
    await app.showsPhotos('.problem', [30]);
    assert.deepEqual(await app.marks(), ['', 'Not saved']);
    await app.page.getByLabel('Corrected title').fill('Water');
    await choose(app, 'Try again');
    const { isDone, photo } = app.onServer('Water');
    assert.deepEqual(
      [await app.titles(), isDone, typeof photo],
      [[BASIL, 'Water'], true, 'string'],
    );
  },
);

appTest('a refused project shows its tasks, and is dropped with them', async (app) => {
  await app.setOffline(true);
  await app.click('Refuse the next write');
  await app.add('New project', 'Shed');
  await app.page.getByText('No tasks yet').waitFor();
  await app.add('New task', 'Paint');
  await app.counts('Offline · 2 unsent');
  await app.setOffline(false);
  await says(app, 'Paint (not done)');
  await choose(app, 'Drop it and its tasks');
  assert.deepEqual(app.writes(), []);
});

appTest(
  'a photo, a new task or a delete that is refused at once can be tried again',
  async (app) => {
    for (const [write, title] of [
      [() => app.addPhoto(BASIL), BASIL],
      [() => app.add('New task', 'Sow'), 'Sow'],
      [() => app.click(`Delete ${BASIL}`), `Deleted: ${BASIL}`],
    ]) {
      await app.click('Refuse the next write');
      await write();
      await says(app, title);
      await app.counts('1 unsent');
      await choose(app, 'Try again');
    }
    assert.deepEqual(app.writes(), [
      'PUT api/tasks/:id/photo',
      'POST api/tasks',
      'DELETE api/tasks/:id',
    ]);
  },
);

for (const [choice, title, isDone] of [
  ['Keep mine', 'Mine', true],
  ['Take theirs', `${BASIL}, today`, false],
]) {
  appTest(`a conflict shows both versions, and ends with "${choice}"`, async (app) => {
    await app.setOffline(true);
    await app.rename(BASIL, 'Mine');
    await app.toggle('Mine');
    await app.counts('Offline · 2 unsent');
    await app.ask('Change a task on the server', 'has renamed');
    await app.setOffline(false);
    await says(app, 'Mine (done)');
    await says(app, `${BASIL}, today (not done)`);
    await choose(app, choice);
    await app.lists(title);
    assert.equal(app.onServer(title).isDone, isDone);
    await app.toggle(title);
    await app.page.waitForResponse((response) => response.request().method() === 'GET');
    assert.equal(app.onServer(title).isDone, !isDone);
  });
}

appTest('a conflict that is found at once has the same card', async (app) => {
  app.asOtherUser('edit', BASIL, { isDone: true });
  await app.rename(BASIL, 'Mine');
  await says(app, `${BASIL} (done)`);
  await choose(app, 'Keep mine');
  assert.equal(app.onServer('Mine').isDone, true);
});

for (const [choice, width] of [
  ['Keep mine', 30],
  ['Take theirs', 40],
]) {
  appTest(`two photos for one task are both shown, and "${choice}" picks`, async (app) => {
    await app.setOffline(true);
    await app.addPhoto(BASIL);
    await app.counts('Offline · 1 unsent');
    app.addOtherUsersPhoto(BASIL, await app.picture(40));
    await app.setOffline(false);
    await app.showsPhotos('.problem', [30, 40]);
    await choose(app, choice);
    await app.showsPhotos('main', [width], 'http');
  });
}

for (const [gone, project] of [
  [BASIL, 'Balcony'],
  ['Balcony', 'Weekend trip'],
]) {
  appTest(
    `work on a task stays in view when the other user deletes "${gone}", and can be added again`,
    async (app) => {
      await app.setOffline(true);
      await app.toggle(BASIL);
      await app.addPhoto(BASIL);
      await app.counts('Offline · 2 unsent');
      app.asOtherUser('remove', gone);
      await app.setOffline(false);
      await says(app, 'has been deleted');
      await app.page.reload();
      await says(app, `${BASIL} (done)`);
      await app.showsPhotos('.problem', [30]);
      await choose(app, `Add it to “${project}”`);
      const { projectId, isDone, photo } = app.onServer(BASIL);
      assert.deepEqual(
        [projectId, isDone, typeof photo],
        [app.onServer(project).id, true, 'string'],
      );
    },
  );
}

for (const [choice, isKept] of [
  ['Keep mine', false],
  ['Take theirs', true],
]) {
  appTest(
    `deleting a project that the other user has added to is a conflict: "${choice}"`,
    async (app) => {
      await app.setOffline(true);
      await app.add('New task', 'Mine');
      await app.click('Delete Balcony');
      await app.counts('Offline · 2 unsent');
      app.api.tables.create('User 2', 'tasks', {
        projectId: app.onServer('Balcony').id,
        title: 'Theirs',
      });
      await app.setOffline(false);
      await says(app, 'Deleted: Balcony');
      await says(app, 'Theirs (not done)');
      await choose(app, choice);
      assert.deepEqual([!!app.onServer('Balcony'), !!app.onServer('Theirs')], [isKept, isKept]);
    },
  );
}

appTest('text that can be neither stored nor sent stays on the screen', async (app) => {
  await app.setOffline(true);
  await app.page.evaluate(() => {
    const refuse = () => {
      throw new DOMException('The disk is full', 'QuotaExceededError');
    };
    IDBObjectStore.prototype.put = Storage.prototype.setItem = refuse;
  });
  await app.add('New task', 'Sow');
  await says(app, 'could not be stored');
  assert.deepEqual(
    [await app.page.getByLabel('Corrected title').inputValue(), await app.titles()],
    ['Sow', [BASIL]],
  );
  await app.setOffline(false);
  await choose(app, 'Try again');
  assert.ok(app.onServer('Sow'));
});

test.run();
