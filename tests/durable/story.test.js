// Seeded stories of related writes in several tabs. OUTBOX_STORIES and SEED choose others.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { useClock } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { checkNoLoss, failures } from './noLoss.js';
import { applyTo, play } from './story.js';

const test = suite("a user's story in up to three tabs");

const WEIGHTS = {
  create: 5,
  edit: 12,
  remove: 1,
  wait: 8,
  crash: 2,
  lose: 1,
  pause: 2,
  freeze: 1,
  silence: 2,
  mend: 3,
  cancel: 1,
  cancelUnsent: 1,
  discard: 1,
};

const stories = fc.record({
  tabs: fc.integer({ min: 1, max: 3 }),
  hasOneQueue: fc.boolean(),
  concurrency: fc.constantFrom(1, Infinity, Infinity),
  latency: fc.array(fc.nat(12), { minLength: 1, maxLength: 5 }),
  events: fc.array(
    fc.record({
      type: fc.oneof(
        ...Object.entries(WEIGHTS).map(([type, weight]) => ({
          weight,
          arbitrary: fc.constant(type),
        })),
      ),
      tab: fc.constantFrom(0, 0, 0, 1, 2),
      pick: fc.nat(15),
      fate: fc.constantFrom(...Array(6).fill('accepted'), 'refused', 'conflict'),
      usesLocalId: fc.boolean(),
    }),
    { minLength: 5, maxLength: 50, size: 'max' },
  ),
});

const ENDS = ['success', 'error', 'abort'];
const STEERING = ['mend', 'cancel', 'cancelUnsent', 'discard'];

function checkRequests({ log }) {
  const bodies = new Map();
  for (const { flow, arg, key } of log.filter(({ kind }) => kind === 'sent')) {
    const body = JSON.stringify(arg);
    assert.equal(bodies.get(key) ?? body, body, 'a key came with two bodies');
    bodies.set(key, body);
    assert.doesNotMatch(
      flow === 'create' ? `${arg.parent}` : body,
      /local-/,
      'a local id was sent by another than its creator',
    );
  }
}

/** A write is made once if it succeeds, and it only fails or is aborted for a reason of its own. */
function checkEnds({ log, writes, stored }) {
  const has = (write, ...kinds) =>
    log.some((one) => one.write === write && kinds.includes(one.kind));
  const wasSentWith = (write, other) =>
    log.some(({ arg }) => arg?.writes.includes(write) && arg.writes.includes(other));
  writes.forEach(({ flow, fate, needs, link, isStored, jobId }, write) => {
    const ends = ENDS.filter((kind) => has(write, kind));
    const applied = log.filter(
      ({ kind, write: one }) => kind === 'applied' && one === write,
    ).length;
    const isStuck = stored.some(({ id }) => id === jobId);
    const steered = log.filter(
      (one) =>
        STEERING.includes(one.kind) && (one.write === write || wasSentWith(write, one.write)),
    );
    const creatorOf = (need) => writes.findIndex(({ id }) => id === need);
    assert.ok(applied <= 1, `write ${write} was made twice`);
    assert.ok(ends.length <= 1, `write ${write} ended as ${ends}`);
    assert.equal(
      ends.length + isStuck,
      Number(!!isStored) || ends.length,
      `write ${write} was lost`,
    );
    const isDiscarded = log.some((one) => one.kind === 'discarded' && one.jobId === jobId);
    assert.ok(!isDiscarded || ends[0] === 'abort', `write ${write} was discarded, and went on`);
    if (ends[0] === 'success')
      assert.equal(applied, 1, `write ${write} succeeded, and was not made`);
    if (ends[0] === 'error') {
      const { payload } = log.find((one) => one.write === write && one.kind === 'error');
      const hasCause =
        payload.name === 'DependencyError'
          ? [needs, link].includes(payload.id) && has(creatorOf(payload.id), 'error')
          : fate === 'refused';
      assert.ok(hasCause && !applied, `write ${write} failed for no reason`);
    }
    if (ends[0] === 'abort') {
      // A group may be cancelled between its merge and its request.
      const isInGroup =
        flow === 'edit' &&
        log.some((one) => STEERING.includes(one.kind) && writes[one.write].id === needs);
      const isOrphan = [needs, link]
        .map(creatorOf)
        .some((creator) => creator >= 0 && (has(creator, 'abort') || !writes[creator].isStored));
      assert.ok(
        steered.length || isInGroup || isOrphan,
        `write ${write} was aborted for no reason`,
      );
      const mayBeSent = steered.some(({ kind }) => kind !== 'cancelUnsent');
      assert.ok(mayBeSent || !applied, `write ${write} was cancelled as unsent, and was made`);
    }
  });
}

/** Later jobs overtake one that is held or blocked. All others keep the order of their queue. */
function checkServer({ log, writes, server }, hasOneQueue) {
  const indexOf = (kind, write) => log.findIndex((one) => one.kind === kind && one.write === write);
  const applied = log.filter(({ kind }) => kind === 'applied').map(({ write }) => write);
  applied.forEach((write, index) => {
    for (const older of applied.slice(index + 1).filter((other) => other < write)) {
      const isOlder =
        indexOf('stored', older) < indexOf('made', write) ||
        writes[older].app === writes[write].app;
      const isSameQueue = hasOneQueue || writes[older].id === writes[write].id;
      assert.ok(
        !isOlder || !isSameQueue || indexOf('held', older) >= 0,
        `write ${write} overtook ${older}`,
      );
    }
  });
  const alone = new Map();
  for (const { flow, id, needs, link, fields } of applied.map((write) => writes[write]))
    applyTo(alone, flow, {
      id: server.serverIds.get(id),
      parent: server.serverIds.get(needs),
      fields: link ? { ...fields, link: server.serverIds.get(link) } : fields,
    });
  assert.deepEqual(server.things, alone, 'the server differs from one that got each write alone');
}

function checkTabs({ log, stored, pending }) {
  assert.deepEqual(
    log.filter(({ kind }) => kind === 'failure'),
    [],
    'a step or an outbox failed',
  );
  assert.deepEqual(
    log.filter(({ kind }) => kind === 'stale'),
    [],
    "a list had a local id after its creator's success",
  );
  for (const jobs of pending) {
    assert.deepEqual(
      jobs.map(({ id }) => id),
      stored.map(({ id }) => id),
      'a tab disagrees with the storage',
    );
    for (const { reason } of jobs)
      assert.match(`${reason}`, /held|blocked/, 'a job has neither ended nor is stuck');
    if (jobs.length) assert.equal(jobs[0].reason, 'held', 'a job is blocked by nothing');
  }
}

const numRuns = Number(process.env.OUTBOX_STORIES ?? 500);

/** `check` counts in `totals`, which shows that the stories have come to each of those cases. */
async function checkStories(arbitrary, totals, check) {
  const clock = useClock();
  const holds = async (story) => {
    const seen = await play(story, clock);
    try {
      checkRequests(seen);
      checkEnds(seen);
      checkServer(seen, story.hasOneQueue);
      check(seen);
    } catch (error) {
      const told = seen.log.map(({ kind, write, arg }) => `${kind} ${write ?? arg?.writes ?? ''}`);
      throw new Error(`${error.message}\n${told.join(', ')}`, { cause: error });
    }
  };
  await fc.assert(fc.asyncProperty(arbitrary, holds), {
    numRuns,
    seed: Number(process.env.SEED ?? 1),
    endOnFailure: !!process.env.NO_SHRINK,
    includeErrorInReport: true,
  });
  for (const [what, count] of Object.entries(totals))
    assert.ok(count > numRuns / 50, `${count} were ${what}`);
  if (process.env.OUTBOX_STORIES) console.log(totals);
}

test(
  'the server gets each accepted write once and in order, and every tab agrees with the storage',
  () => {
    const totals = { merged: 0, replaced: 0, mended: 0 };
    return checkStories(stories, totals, (seen) => {
      for (const { arg } of seen.log.filter(({ kind }) => kind === 'sent')) {
        totals.merged += arg.writes.length > 1;
        totals.replaced += typeof arg.id === 'number';
        totals.mended += !!arg.isMended;
      }
      checkTabs(seen);
    });
  },
  { seconds: 3600 },
);

const storiesWithNoOptions = fc
  .tuple(stories, fc.array(failures, { minLength: 1, maxLength: 4 }))
  .map(([story, failures]) => ({ ...story, failures, hasNoOptions: true }));

test(
  'with no options and errors of any shape, each accepted write is on the server, is stored, or was removed on request',
  () => {
    const totals = { onServer: 0, stored: 0, removedOnRequest: 0 };
    return checkStories(storiesWithNoOptions, totals, ({ log, writes, stored }) => {
      const has = (write, kind) => log.some((one) => one.write === write && one.kind === kind);
      const fateOf = ({ jobId }, write) => ({
        name: `write ${write}`,
        onServer: has(write, 'applied'),
        stored: stored.some(({ id }) => id === jobId),
        // `checkEnds` has traced each abort to something that the user did.
        removedOnRequest: has(write, 'abort'),
      });
      checkNoLoss(
        writes.map(fateOf).filter((_, write) => writes[write].isStored),
        totals,
      );
    });
  },
  { seconds: 3600 },
);

test.run();
