import assert from 'node:assert/strict';
import fc from 'fast-check';
import { useClock } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { version } from '../harness/toolkit.js';
import { checkStories, weighted } from './seeded.js';
import { play } from './story.js';

const test = suite(`an offline app's story on Redux Toolkit ${version}`);

const stories = fc.record({
  tabs: fc.integer({ min: 1, max: 2 }),
  latency: fc.array(fc.constantFrom(0, 5, 40, 200), { minLength: 1, maxLength: 5 }),
  events: fc.array(
    fc.record({
      type: weighted({
        add: 5,
        edit: 6,
        remove: 3,
        discard: 2,
        refetch: 5,
        lose: 3,
        network: 3,
        reload: 2,
        switch: 1,
      }),
      tab: fc.nat(1),
      pick: fc.nat(7),
      isBad: fc.constantFrom(false, false, false, false, true),
      wait: fc.constantFrom(1, 1, 20, 100, 500, 3000),
    }),
    { minLength: 5, maxLength: 30, size: 'max' },
  ),
});

/** The outbox reports a held job, and its refusal too if no run waits for it. */
const isAboutHold = ({ reason, response }) => reason === 'held' || response?.status >= 400;

function checkWrites({ writes, backend, mayVanish, mayReturn }) {
  for (const { name, user, mark, title, isBad, result } of writes) {
    const isAccepted = !!result && !result.error && !isBad;
    if (name === 'deleteTask') {
      const isThere = backend.tablesOf(user).tasks.some((row) => row.mark === mark);
      assert.ok(!isAccepted || !isThere || mayReturn.has(mark), `${mark} was not removed`);
      continue;
    }
    const made = backend.made.filter(({ body }) => body?.title === title);
    assert.ok(made.length <= 1, `write ${title} was made twice`);
    assert.ok(
      made.every((one) => one.user === user),
      `write ${title} was made as another user`,
    );
    const isDue = isAccepted && (name === 'addTask' || !mayVanish.has(mark));
    assert.ok(!isDue || made.length, `write ${title} was lost`);
  }
  assert.deepEqual(backend.lines(/-\d/), [], 'a local id was sent');
}

function checkEnds({ ends }) {
  for (const { tabs, onServer } of ends)
    for (const { rows, pending } of tabs) {
      assert.deepEqual(pending, [], 'a write is left');
      assert.deepEqual(rows, onServer, 'a tab differs from the server');
    }
}

test(
  'no row flickers, doubles or comes back, and the server gets each accepted write once',
  async () => {
    const clock = { tick: useClock().tickSlowly };
    const totals = { stories: 0, lists: 0, queued: 0, held: 0, mayDouble: 0 };
    await checkStories(stories, 150, async (story) => {
      const seen = await play(story, clock);
      assert.deepEqual(seen.faults, []);
      assert.deepEqual(
        seen.errors.filter((error) => !isAboutHold(error)),
        [],
      );
      checkWrites(seen);
      checkEnds(seen);
      totals.stories++;
      totals.lists += seen.lists;
      totals.queued += seen.writes.filter(({ result }) => result?.data?.id < 0).length;
      totals.held += seen.ends[0].held.length;
      totals.mayDouble += seen.mayDouble.size;
    });
    if (process.env.QUERY_STORIES) console.log(totals);
    assert.ok(totals.queued > totals.stories / 2 && totals.held > totals.stories / 10);
  },
  { seconds: 3600 },
);

test.run();
