// format1.json holds one stored example of each value. Add to it, but change nothing.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createStorage } from '../durable/app.js';
import { suite } from '../harness/suite.js';
import { version } from '../harness/toolkit.js';
import { createDevice, openList, task } from './app.js';
import { taskWrites } from './taskApi.js';

const test = suite(`stored answers in format 1, on Redux Toolkit ${version}`);

const options = {
  rows: (kind) => ({ task: taskWrites(kind).version('version').list('getTasks') }),
  changes: { editTask: { invalidatesTags: [] } },
};

const fixture = JSON.parse(readFileSync(new URL('format1.json', import.meta.url), 'utf8'));

const deviceWith = (values) =>
  createDevice({
    storage: createStorage({
      items: new Map(Object.entries(values).map(([key, value]) => [key, JSON.stringify(value)])),
    }),
  });

test('the fixture opens whole, and its writes are sent', async () => {
  const device = deviceWith(fixture);
  Object.assign(device.backend.tablesOf('ann').tasks[0], { title: 'saved', version: 2 });
  device.backend.isDown = true;
  const { app, backend, reconnect } = await openList(options, device);
  assert.deepEqual(app.titles(), ['saved', 'b', 'new']);
  assert.equal(app.data('getTasks', 1)[0].isDone, true);
  await reconnect();
  assert.deepEqual([backend.made.length, app.pending(), app.errors], [2, [], []]);
});

/** Random ids are long runs of letters or digits. */
const withoutIds = (value) =>
  JSON.parse(
    JSON.stringify(value)
      .replace(/-\d{16}/g, '-1')
      .replace(/\w{30,}/g, 'id'),
  );

test('what is written today has that format', async () => {
  const { app, backend, storage } = await openList(options);
  await app.call('editTask', { id: 1, title: 'saved', version: 1 });
  backend.isDown = true;
  await app.call('addTask', task('new'));
  await app.call('editTask', { id: 1, isDone: true, version: 1 });
  const stored = [...storage.items]
    .filter(([key]) => /answers|outbox/.test(key))
    .map(([key, text]) => [key, JSON.parse(text)]);
  // The rest of a job's record has a format and fixtures of its own.
  const oursIn = (entries) =>
    withoutIds(
      entries.map(([key, value]) =>
        key.includes('/outbox/') ? [value.flow, value.queue, value.arg] : [key, value],
      ),
    );
  assert.deepEqual(oursIn(stored), oursIn(Object.entries(fixture)));
});

test('an answer that is damaged, or in a newer format, counts as missing', async () => {
  const key = Object.keys(fixture).find((name) => name.includes('/answer/'));
  const device = deviceWith({});
  device.backend.isDown = true;
  for (const text of ['{', 'null', JSON.stringify({ ...fixture[key], format: 2 })]) {
    device.storage.items.set(key, text);
    const { app } = await openList(options, device);
    assert.equal(app.entry('getTasks', 1).error.status, 'FETCH_ERROR');
  }
});

test.run();
