import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { bundle, imports } from '../../bench/size.js';
import { suite } from '../harness/suite.js';

const test = suite('exports and size');

const require = createRequire(import.meta.url);

/** Every name here is ours to keep. One may be added, and none may go. */
const entries = {
  '.': `AbortError RollbackError TimeoutError abortOn cancel cancelAll chain clearStatus
    combineMiddleware createFlow createOrchestra debounce dehydrateStatus delay ensure failOn flush idle inbox latest mergeStatus orchestra parallel
    poll queue race recover retry selectStatus sequence sequenceMiddleware settled shared shield
    statusReducer stream task throttle timeout track transaction undoable until waitFor watch when`,
  './react': 'useFlow useRun useStatus',
  './trace': 'createTrace',
  './requests': `AWAIT_MARKER AWAIT_META_CONTAINER awaitMiddleware awaitReducer callApiMiddleware
    createPromiseMiddleware getFailedActionType getPendingActionType promiseMiddleware`,
  './effects': 'actionEffectMiddleware createEffects createRemotes remoteActionMap',
  './actions': 'combineActions createAction createActions createModel handleAction handleActions',
  './saga': 'createSagaStep runFlow',
  './durable': `cancelJob cancelJobs createDurableFlow discardJob discardJobs isTemporary outbox
    outboxReducer retryJob retryJobs selectIsOutboxOpen selectJobs selectPending stages synced`,
  './query': 'createOffline idempotencyKeyOf',
};

test('each entry has exactly its public exports, in both formats', async () => {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  assert.deepEqual(Object.keys(exports), [...Object.keys(entries), './package.json']);
  for (const [entry, names] of Object.entries(entries)) {
    const built = [
      await import(`../../${exports[entry].import}`),
      require(`../../${exports[entry].require}`),
    ];
    for (const module of built) assert.deepEqual(Object.keys(module).sort(), names.split(/\s+/));
  }
});

test('the gzipped sizes stay within their pins', async () => {
  for (const [name, pin] of Object.entries({
    orchestra: 7600,
    likeSaga: 14700,
    main: 25400,
    durable: 45000,
    durableAndQuery: 58700,
  })) {
    const { bytes } = await bundle(imports[name]);
    assert.ok(bytes <= pin, `${name} is ${bytes} bytes, and its pin is ${pin}`);
  }
});

test('orchestra brings no builder, and the main entry no other entry and no peer', async () => {
  assert.doesNotMatch(
    (await bundle(imports.orchestra)).code,
    /setTimeout|AbortController|buckets|observer/,
  );
  assert.doesNotMatch(
    (await bundle(imports.main)).code,
    /import\b|promiseKeys|shouldCallAPI|<svg|remote|namespace|indexedDB|outbox/,
  );
});

test.run();
