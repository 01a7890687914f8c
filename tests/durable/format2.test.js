// format2.json holds one stored example of each thing that format 2 adds. Add to it, but change nothing.
// A string that begins with "blob:" stands for a file with the rest as its text.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createDurableFlow, retryJobs, synced } from 'redux-orchestra/durable';
import { suite } from '../harness/suite.js';
import { createApp, localId } from './app.js';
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

test.run();
