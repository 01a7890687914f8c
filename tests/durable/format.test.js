// format1.json holds what a release has stored: one record for each state of a job. Never change it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { idle } from 'redux-orchestra';
import { createDurableFlow, retryJob, stages } from 'redux-orchestra/durable';
import { useClock } from '../harness/store.js';
import { flush, suite } from '../harness/suite.js';
import { createApp, createServer, createStorage } from './app.js';

const test = suite('the stored format 1');

const fixture = JSON.parse(readFileSync(new URL('format1.json', import.meta.url), 'utf8'));

/** For each job, the ends of the idempotency keys that it still has to send, and its end action. */
const expected = {
  waiting: ['0 1 2', 'success'],
  begun: ['0 1 2', 'success'],
  second: ['1 2', 'success'],
  cancelledInDoubt: ['1 1-undo 0-undo', 'abort'],
  cancelledUndoing: ['0-undo', 'abort'],
  failedUndoing: ['1-undo 0-undo', 'error'],
  failedHalfUndone: ['0-undo', 'error'],
  succeeded: ['', 'success'],
  failed: ['', 'error'],
  aborted: ['', 'abort'],
  undoFailed: ['0-undo', 'error'],
  unstorable: ['0 1 2', 'success'],
  single: ['0', 'success'],
};

test('every stored state opens, and is finished', async () => {
  const sent = [];
  const call = async (arg, { idempotencyKey, results }) => {
    sent.push(idempotencyKey);
    if (!/-0$/.test(idempotencyKey)) assert.deepEqual(results.reserve, { ok: true });
    return { ok: true };
  };
  const both = { run: call, undo: call };
  const order = createDurableFlow(
    'order',
    stages().add('reserve', both).add('charge', both).add('mail', { run: call }),
  );
  const items = new Map(
    Object.entries(fixture).map(([key, record]) => [key, JSON.stringify(record)]),
  );
  const app = createApp({ storage: createStorage({ items }) });
  app.open([order, createDurableFlow('send', call, { version: 2 })], { owner: 'ann@example.com' });
  await app.dispatch(idle());
  assert.deepEqual(
    app.jobs().map(({ reason }) => reason),
    ['undoFailed', 'unstorable'],
  );
  await app.dispatch([app.jobs().map(({ id }) => retryJob(id)), idle()]);

  const seen = Object.keys(expected).map((id) => {
    const keys = sent
      .filter((key) => key.startsWith(`${id}-`))
      .map((key) => key.slice(id.length + 1));
    const end = app.actions.findLast(({ meta }) => meta.jobId === id);
    if (end.type === 'order/error') assert.equal(end.payload.status, 402);
    if (end.type === 'order/success')
      assert.deepEqual([end.payload, end.meta.arg], [{ ok: true }, { seat: '7A' }]);
    return [id, [keys.join(' '), end.type.split('/')[1]]];
  });
  assert.deepEqual(Object.fromEntries(seen), expected);
  assert.deepEqual(app.storage.jobKeys(), []);
});

test('what is written today has that format', async () => {
  useClock();
  const { order, answer } = createServer();
  const app = createApp();
  app.open([order], { owner: 'ann@example.com' });
  app.dispatch(order({ seat: '7A' }));
  await flush();
  await answer({ ok: true });
  const prefix = 'redux-orchestra/outbox/ann%0040example%002ecom/';
  assert.deepEqual(app.storage.jobKeys(), [prefix + app.jobs()[0].id]);
  assert.deepEqual(app.storage.records(), [{ ...fixture[`${prefix}second`], order: 1 }]);
});

test.run();
