// Puts each kind of fault before and after every storage operation and request of seeded scenarios.
// OUTBOX_SCENARIOS and SEED choose others.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { useClock } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { checkNoLoss, failures } from './noLoss.js';
import { FAULTS, play, SHAPES } from './play.js';

const test = suite('the six promises of the outbox');

const scenarios = fc.record({
  jobs: fc.array(
    fc.record({
      flow: fc.constantFrom(...Object.keys(SHAPES)),
      queue: fc.constantFrom('a', 'a', 'b'),
      refusedAt: fc.option(fc.nat(2), { freq: 2 }),
      /** The refusal is a conflict, which `decide` holds for the user. */
      whenHeld: fc.constantFrom(undefined, 'mend', 'mend', 'cancel'),
      tab: fc.nat(1),
      pause: fc.nat(2),
    }),
    { minLength: 1, maxLength: 4 },
  ),
  /** 0 is one tab without Web Locks. */
  tabs: fc.nat(2),
  lost: fc.array(fc.nat(8), { maxLength: 3 }),
  /** The requests that only a timeout ends. */
  hanging: fc.array(fc.nat(8), { maxLength: 1 }),
  pauses: fc.array(fc.record({ from: fc.nat(8), length: fc.nat(4) }), { maxLength: 2 }),
  concurrency: fc.constantFrom(1, Infinity),
  isDecideAsync: fc.boolean(),
  cancels: fc.array(
    fc.record({ job: fc.nat(2), at: fc.oneof(fc.nat(60), fc.constant('restart')) }),
    { maxLength: 3 },
  ),
  signOutAt: fc.option(fc.nat(60), { freq: 2 }),
  latency: fc.array(fc.nat(12), { minLength: 1, maxLength: 5 }),
});

const isEnd = ({ kind }) => ['success', 'error', 'abort'].includes(kind);

function checkRequests(log, job, concurrency) {
  const own = log.filter((entry) => entry.job === job);
  // The stages count up, and the undos count on from there as they go back.
  const rank = ({ stage, isUndo }) => (isUndo ? 10 - stage : stage);
  own.forEach((entry, index) => {
    if (entry.kind !== 'sent') return;
    const { stage, isUndo, record, results, owner, app } = entry;
    const before = own.slice(0, index);
    assert.ok(record, '1: sent before it was stored');
    assert.ok(!record.held, 'sent while it was held');
    assert.equal(entry.isMended, record.arg.isMended, 'sent before its new argument was stored');
    assert.ok(!entry.isPaused, 'sent in a pause');
    assert.ok(entry.atOnce <= concurrency, 'sent without a slot');
    const page = log
      .slice(0, log.indexOf(entry))
      .findLast((one) => one.app === app && /frozen|resumed/.test(one.kind));
    assert.notEqual(page?.kind, 'frozen', 'sent by a frozen tab');
    assert.ok(
      !(isUndo ? ['undone'] : ['done', 'refused']).includes(record.stages[stage]?.state),
      '2: sent again',
    );
    assert.ok(
      !before.some((one) => one.kind === 'sent' && rank(one) > rank(entry)),
      '2, 3: a request went back',
    );
    assert.deepEqual(
      Object.values(results),
      Array.from({ length: stage + isUndo }, (_, one) => `${job}.${one}`),
    );
    assert.ok(!before.some(isEnd), '5: sent after the end action');
    assert.ok(
      before.some((one) => one.kind === 'start' && one.app === app),
      'sent without a start action',
    );
    assert.equal(owner, 'ann', "6: another owner's job");
    assert.ok(
      !log.slice(0, log.indexOf(entry)).some((one) => one.kind === 'closed' && one.app === app),
      'sent after the sign-out',
    );
  });
}

function checkEnd(log, job, { flow, refusedAt, whenHeld }) {
  const own = log.filter((entry) => entry.job === job);
  const has = (kind) => own.some((entry) => entry.kind === kind);
  const ends = [...new Set(own.filter(isEnd).map(({ kind }) => kind))];
  assert.ok(ends.length <= 1, `5: ${ends}`);
  if (has('stored')) assert.equal(ends.length, 1, '1, 5: a stored job had no end action');

  const applied = (isUndo) =>
    own.filter((one) => one.kind === 'applied' && one.isUndo === isUndo).map(({ stage }) => stage);
  const undos = SHAPES[flow];
  if (ends[0] === 'success') {
    assert.deepEqual(
      [applied(false), applied(true)],
      [[...undos.keys()], []],
      '2: not exactly once',
    );
    assert.equal(own.find(isEnd).payload, `${job}.${undos.length - 1}`);
    if (has('cancelled')) assert.ok(!undos.at(-1), '3: a cancel was ignored');
  } else {
    assert.deepEqual(
      applied(true),
      applied(false)
        .filter((stage) => undos[stage])
        .reverse(),
      '3: not undone',
    );
    if (ends[0] === 'error' && has('sent')) {
      assert.equal(applied(false).length, refusedAt, 'failed without a refusal');
      assert.ok(!whenHeld, 'failed where decide said hold');
    }
  }
}

function checkOrder(log, jobs) {
  const first = (kind, job) => log.findIndex((entry) => entry.kind === kind && entry.job === job);
  log.forEach((entry, index) => {
    if (entry.kind !== 'sent') return;
    const made = first('made', entry.job);
    jobs.forEach(({ queue }, other) => {
      const stored = first('stored', other);
      if (other === entry.job || queue !== jobs[entry.job].queue || stored < 0) return;
      const isOlder =
        stored < made || (other < entry.job && log[first('made', other)].app === log[made].app);
      const before = log.slice(0, index).filter(({ job }) => job === other);
      const hasBegun = before.some(({ kind }) => kind === 'sent');
      // Later jobs overtake a held one. After a crash, it goes before them again even if they have begun.
      const wasHeld = (job) => first('held', job) >= 0 && first('held', job) < index;
      if ((isOlder || (hasBegun && !wasHeld(entry.job))) && !wasHeld(other))
        assert.ok(before.some(isEnd), `4: job ${entry.job} overtook ${other}`);
    });
  });
}

/** A write that the storage has not answered fails its job, and yet another store may find and send it. */
const isUnanswered = ({ kind, payload }) =>
  kind === 'error' && /has not answered/.test(payload.message);

function check({ jobs, concurrency }, seen) {
  const { isLeft } = seen;
  const isSentAnyway = (job) =>
    seen.log.some((one) => one.job === job && isEnd(one) && !isUnanswered(one));
  const log = seen.log.filter((entry) => !(isUnanswered(entry) && isSentAnyway(entry.job)));
  assert.ok(!isLeft, '1: a job never ended');
  jobs.forEach((job, index) => {
    checkRequests(log, index, concurrency);
    checkEnd(log, index, job);
  });
  checkOrder(log, jobs);
  const sent = log.filter(({ kind }) => kind === 'sent');
  const count = (name) => new Set(sent.map(name)).size;
  const request = ({ job, stage, isUndo, isMended }) => `${job} ${stage} ${isUndo} ${isMended}`;
  assert.equal(
    count((one) => one.idempotencyKey),
    count(request),
    '2: not one key for each request',
  );
  assert.equal(
    count((one) => one.idempotencyKey + request(one)),
    count(request),
    '2: a key changed',
  );
}

/** Plays each scenario once without a fault, and then with each fault at each point. */
async function checkWithEveryFault(arbitrary, checkOne) {
  const clock = useClock();
  let faults = 0;
  const holds = async (scenario) => {
    const calm = await play(scenario, undefined, clock);
    checkOne(scenario, calm);
    for (let at = 0; at < calm.points; at++) {
      for (const kind of FAULTS) {
        const seen = await play(scenario, { at, kind }, clock);
        faults++;
        try {
          checkOne(scenario, seen);
        } catch (error) {
          const story = seen.log.map((one) =>
            [one.kind, one.job, one.stage, one.isUndo ? 'undo' : ''].join(' ').trim(),
          );
          throw new Error(`${kind} at ${at}: ${error.message}\n${story.join(', ')}`, {
            cause: error,
          });
        }
      }
    }
  };
  const numRuns = Number(process.env.OUTBOX_SCENARIOS ?? 15);
  await fc.assert(fc.asyncProperty(arbitrary, holds), {
    numRuns,
    seed: Number(process.env.SEED ?? 1),
    endOnFailure: !!process.env.NO_SHRINK,
    includeErrorInReport: true,
  });
  assert.ok(faults > numRuns * 20);
  if (process.env.OUTBOX_SCENARIOS) console.log(`${faults} faults`);
}

test(
  'they hold wherever the app is stopped or frozen, and whichever operation fails, is late or finds no room',
  () => checkWithEveryFault(scenarios, check),
  { seconds: 3600 },
);

const scenariosWithNoOptions = fc
  .tuple(scenarios, fc.array(failures, { minLength: 4, maxLength: 4 }))
  .map(([scenario, byJob]) => ({
    ...scenario,
    hasNoOptions: true,
    jobs: scenario.jobs.map((job, index) => ({ ...job, failure: byJob[index] })),
  }));

function fateOf(job, { flow, refusedAt }, { log, stored }) {
  const own = log.filter((entry) => entry.job === job);
  const applied = own.filter(({ kind }) => kind === 'applied');
  const undone = applied.filter(({ isUndo }) => isUndo).length;
  // An undo asks for a rollback, but only after a refusal.
  const isRolledBack = undone > 0 && applied.length - undone === refusedAt;
  return {
    name: `job ${job}`,
    onServer: !undone && applied.length === SHAPES[flow].length,
    stored: !!stored[job],
    removedOnRequest: isRolledBack || own.some(({ kind }) => kind === 'asked'),
  };
}

test(
  'with no options and errors of any shape, each accepted write is on the server, is stored, or was removed on request',
  async () => {
    const totals = { onServer: 0, stored: 0, removedOnRequest: 0 };
    await checkWithEveryFault(scenariosWithNoOptions, ({ jobs }, seen) => {
      const accepted = seen.log.filter(({ kind }) => kind === 'accepted');
      checkNoLoss(
        accepted.map(({ job }) => fateOf(job, jobs[job], seen)),
        totals,
      );
      for (const { job } of accepted) checkRequests(seen.log, job, 6);
    });
    for (const [fate, count] of Object.entries(totals)) assert.ok(count > 20, `${count} ${fate}`);
  },
  { seconds: 3600 },
);

test.run();
