import assert from 'node:assert/strict';
import fc from 'fast-check';
import { captureConsole } from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';
import { findDifference } from './compare.js';
import { play } from './play.js';
import { scenario } from './scenario.js';

const numRuns = Number(process.env.FLOWS ?? 3000);
const seed = Number(process.env.SEED ?? 1);

/** One action fails three nested runs, while each is still dispatching an action of its own. */
const nestedFailures = {
  answers: [{ to: 'a', kind: 'flow', index: 0 }],
  events: [{ time: 0, kind: 'flow', index: 0 }],
  flows: [
    {
      kind: 'recover',
      child: {
        kind: 'parallel',
        children: [
          { kind: 'failOn', types: ['a'], child: { kind: 'delay', ms: 0 } },
          { kind: 'action', type: 'a' },
        ],
      },
      other: { kind: 'promise', ms: 0, failures: 0 },
    },
  ],
};

const test = suite('the model');

test(
  `on ${numRuns} random scenarios the product gives its actions, times and outcomes`,
  async () => {
    const logged = captureConsole();
    // Capturing stacks would take a third of the time.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    afterTest(() => (Error.stackTraceLimit = stackTraceLimit));

    const property = fc.asyncProperty(scenario, async (one) => {
      logged.length = 0;
      const { lines, leftovers } = await play(one);
      const model = findDifference(one, lines);
      if (model) assert.fail(`The product:\n${lines.join('\n')}\nThe model:\n${model.join('\n')}`);
      assert.equal(leftovers(), 0, 'something was left behind');
    });
    const endOnFailure = !!process.env.NO_SHRINK;
    const examples = [[nestedFailures]];
    await fc.assert(property, {
      seed,
      numRuns,
      examples,
      endOnFailure,
      includeErrorInReport: true,
    });
  },
  { seconds: 120 + numRuns / 20 },
);

test.run();
