// format2.json holds one stored example of each thing that format 2 adds. Add to it, but change nothing.
// A string that begins with "blob:" stands for a file with the rest as its text.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createDurableFlow, retryJobs, synced } from 'redux-orchestra/durable';
import { useClock } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { createApp, createServer, localId } from './app.js';
import { useIndexedDb } from './indexedDb.js';

const test = suite('the stored format 2');

const fixture = JSON.parse(
  readFileSync(new URL('format2.json', import.meta.url), 'utf8'),
  (_, value) => (value?.startsWith?.('blob:') ? new Blob([value.slice(5)]) : value),
);

const flowsFor = (call) => [
  createDurableFlow('save', call),
  createDurableFlow('create', call, { creates: (id) => id, serverId: (id) => id }),
  createDurableFlow('rows', call, { merge: (older, newer) => [...older, ...newer] }),
];

test('every stored state opens, and is finished', async () => {
  const db = useIndexedDb();
  for (const [key, value] of Object.entries(fixture.indexedDB)) await db.set(key, value);
  for (const [key, value] of Object.entries(fixture.localStorage))
    db.localStorage.setItem(key, JSON.stringify(value));
  const sent = [];
  const call = async (arg, { idempotencyKey }) => {
    sent.push([idempotencyKey, (await arg.photo?.text()) ?? arg]);
    return 9;
  };
  const app = createApp();
  app.open(flowsFor(call), { owner: 'ann', storage: undefined });
  assert.equal(await app.dispatch(synced()), false);
  assert.deepEqual(
    app.jobs().map(({ id, reason, error }) => [id, reason, error]),
    [['held', 'held', { status: 412 }]],
  );
  await app.dispatch([retryJobs(() => true), synced()]);

  assert.deepEqual(sent, [
    ['newArg-0-r1', 'mended'],
    ['withFile-0', 'pixels'],
    ['creator-0', localId('new')],
    ['dependent-0', [9, 8, 'seven']],
    ['begunWithIds-0', 5],
    ['leader-0-r1', [1, 2]],
    ['replaced-0-r2', [9]],
    ['held-0', 'mine'],
  ]);
  const ends = Object.fromEntries(
    app.actions.map(({ type, meta, payload }) => [
      meta.jobId,
      [type.split('/')[1], payload?.cause?.status ?? payload?.name ?? payload],
    ]),
  );
  const ordinary = [
    'held',
    'newArg',
    'withFile',
    'creator',
    'dependent',
    'begunWithIds',
    'leader',
    'member',
    'replaced',
  ];
  assert.deepEqual(ends, {
    ...Object.fromEntries(ordinary.map((id) => [id, ['success', 9]])),
    heldAndCancelled: ['abort', 'AbortError'],
    dropped: ['abort', 'AbortError'],
    noted: ['success', 'from the note'],
    created: ['success', 8],
    afterFailure: ['error', 422],
  });
  assert.deepEqual([await db.jobKeys(), db.localStorage.length], [[], 0]);
});

test('what is written today has that format', async () => {
  useClock();
  const { call, refuse } = createServer();
  const [save, create, rows] = flowsFor(call('any'));
  const app = createApp();
  app.open([save, create, rows]);
  app.dispatch(save('mine'));
  await refuse({ status: 412 });
  app.dispatch([[rows([1]), rows([2]), create(localId('new'))]]);
  await flush();
  const member = app.jobs()[2].id;
  assert.deepEqual(
    JSON.parse(JSON.stringify(app.storage.records()).replace(member, 'member')),
    ['held', 'leader', 'member', 'creator'].map((id, index) => ({
      ...fixture.indexedDB[`redux-orchestra/outbox/ann/${id}`],
      order: index + 1,
    })),
  );
});

test.run();
