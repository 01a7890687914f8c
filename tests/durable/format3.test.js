// format3.json holds one stored example of what format 3 writes in another way. Add to it, but change nothing.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createDurableFlow, synced } from 'redux-orchestra/durable';
import { useClock } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { createApp, createServer, localId } from './app.js';
import { useIndexedDb } from './indexedDb.js';

const test = suite('the stored format 3');

const fixture = JSON.parse(readFileSync(new URL('format3.json', import.meta.url), 'utf8'));

const flowsFor = (call) => [
  createDurableFlow('save', call, { decide: () => 'hold' }),
  createDurableFlow('rows', call, { merge: (older, newer) => [...older, ...newer] }),
  createDurableFlow('create', call, { creates: (id) => id, serverId: (id) => id }),
];

test('every stored state opens, and a hold that decide has asked for is not reported', async () => {
  const db = useIndexedDb();
  for (const [key, value] of Object.entries(fixture.indexedDB)) await db.set(key, value);
  const sent = [];
  const app = createApp();
  app.open(
    flowsFor(async (arg) => sent.push(arg)),
    { owner: 'ann', storage: undefined },
  );
  await app.dispatch(synced());
  assert.deepEqual(
    [sent, app.jobs().map(({ reason }) => reason), app.errors],
    [[[1, 2], localId('new')], ['held'], []],
  );
});

test('what is written today has that format', async () => {
  useClock();
  const { call, refuse } = createServer();
  const [save, rows, create] = flowsFor(call('any'));
  const app = createApp();
  app.open([save, rows, create]);
  app.dispatch(save('mine'));
  await refuse({ status: 412 });
  app.dispatch([[rows([1]), rows([2]), create(localId('new'))]]);
  await flush();
  const member = app.jobs()[2].id;
  assert.deepEqual(
    JSON.parse(JSON.stringify(app.storage.records()).replace(member, 'member')),
    Object.values(fixture.indexedDB),
  );
});

test.run();
