// format3.json holds one stored example of each thing that format 3 adds. Add to it, but change nothing.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createDurableFlow, synced } from 'redux-orchestra/durable';
import { useClock } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { createApp, createServer } from './app.js';
import { useIndexedDb } from './indexedDb.js';

const test = suite('the stored format 3');

const fixture = JSON.parse(readFileSync(new URL('format3.json', import.meta.url), 'utf8'));

const saveWith = (call) => createDurableFlow('save', call, { decide: () => 'hold' });

test('a hold that decide has asked for opens, and is not reported', async () => {
  const db = useIndexedDb();
  for (const [key, value] of Object.entries(fixture.indexedDB)) await db.set(key, value);
  const app = createApp();
  app.open([saveWith(async () => {})], { owner: 'ann', storage: undefined });
  await app.dispatch(synced());
  assert.deepEqual([app.jobs().map(({ reason }) => reason), app.errors], [['held'], []]);
});

test('what is written today has that format', async () => {
  useClock();
  const { call, refuse } = createServer();
  const save = saveWith(call('save'));
  const app = createApp();
  app.open([save]);
  app.dispatch(save('mine'));
  await refuse({ status: 412 });
  assert.deepEqual(app.storage.records(), Object.values(fixture.indexedDB));
});

test.run();
