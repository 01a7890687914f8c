import assert from 'node:assert/strict';
import FakeTimers from '@sinonjs/fake-timers';
import fc from 'fast-check';
import { captureConsole } from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';
import { play } from './play.js';
import { scenario } from './scenario.js';

const numRuns = Number(process.env.TREES ?? 3000);
const seed = Number(process.env.SEED ?? 1);

const test = suite('random trees');

const nameOf = (error) => error?.name ?? String(error);
const isFailure = ({ seen }) => seen.state === 'rejected' && nameOf(seen.error) !== 'AbortError';

test(
  `the guarantees hold for ${numRuns} trees of all builders, arrays and groups`,
  async () => {
    const clock = FakeTimers.install({ toFake: ['setTimeout', 'clearTimeout'] });
    afterTest(() => clock.uninstall());
    // Capturing stacks would take a third of the time.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    afterTest(() => (Error.stackTraceLimit = stackTraceLimit));
    // The trees have bugs on purpose, and those are printed.
    captureConsole(['error']);

    const property = fc.asyncProperty(scenario, async (one) => {
      const observed = await play(one, clock, true);
      const plain = await play(one, clock, false);
      assert.deepEqual([...observed.faults, ...plain.faults], []);
      assert.deepEqual(plain.log, observed.log, 'an observer changed what ran');
      assert.deepEqual(observed.unhandled, [], '8: an awaited run was noisy');
      // A task that awaits an aborted child fails with that AbortError, so the name does not tell.
      const failures = observed.runs.filter(
        ({ seen, handle }) => seen.state === 'rejected' && handle.orchestraFrame.status > 3,
      );
      assert.ok(observed.runs.filter(isFailure).every((run) => failures.includes(run)));
      assert.deepEqual(
        plain.unhandled.map(nameOf).sort(),
        failures.map(({ seen }) => nameOf(seen.error)).sort(),
        '8: not exactly one unhandled rejection for each failed run',
      );
    });
    await fc.assert(property, {
      seed,
      numRuns,
      includeErrorInReport: true,
      endOnFailure: !!process.env.NO_SHRINK,
    });
  },
  { seconds: 120 + numRuns / 50 },
);

test.run();
