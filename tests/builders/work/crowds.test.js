// Guarantee 11, where many steps concern each other. Every search of a store's work keeps sets and
// maps of the steps that it meets, so these tests count their use, and need no clock.
import assert from 'node:assert/strict';
import {
  cancelAll,
  idle,
  parallel,
  race,
  shared,
  shield,
  task,
  timeout,
  watch,
} from 'redux-orchestra';
import { act, createStore, deferred, leftovers, stalled } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';

const test = suite('crowds');

async function countLookups(work) {
  let count = 0;
  const restores = [Set, Map, WeakSet, WeakMap].flatMap(({ prototype }) =>
    ['add', 'set', 'has', 'get']
      .filter((name) => name in prototype)
      .map((name) => {
        const real = prototype[name];
        prototype[name] = function (...all) {
          count++;
          return real.apply(this, all);
        };
        return () => (prototype[name] = real);
      }),
  );
  await work().finally(() => restores.forEach((restore) => restore()));
  return count;
}

/** Lets the gates open one by one, then aborts what is left. It gives how many runs ended before. */
async function play(crowd, size, order) {
  const store = createStore();
  const gates = [];
  const runs = [];
  let ended = 0;
  const gate = () => {
    const one = deferred();
    gates.push(one);
    return one.promise;
  };
  const start = (step) => {
    const run = store.dispatch([step]);
    runs.push(run);
    run.catch(() => {}).then(() => ended++);
    return run;
  };
  crowd({ start, gate, many: (make) => Array.from({ length: size }, (_, index) => make(index)) });
  while (gates.length) {
    (order === 'oldest' ? gates.shift() : gates.pop()).resolve();
    await flush();
  }
  await flush();
  const endedAlone = ended;
  for (const run of runs) run.abort();
  await flush();
  assert.deepEqual([ended, leftovers(runs[0])], [runs.length, 0]);
  return endedAlone;
}

const ALL = (size) => size;
const ONE = () => 1;
const NONE = () => 0;

// For each: how many of its runs end before they are aborted, and how it is set up.

/** Many callers wait at once. They may take quadratic time, but all have to end. */
const crowdsOfCallers = {
  'runs that end in idle': [ALL, ({ start, gate, many }) => many(() => start([gate, idle()]))],
  'runs with more to do after idle': [
    ALL,
    ({ start, gate, many }) => many(() => start([gate, idle(), gate])),
  ],
  'idle in tasks': [
    ALL,
    ({ start, gate, many }) => many(() => start(task(({ dispatch }) => dispatch([gate, idle()])))),
  ],
  'idle in runs that thunks return': [
    ALL,
    ({ start, gate, many }) => many(() => start([gate, (dispatch) => dispatch(idle())])),
  ],
  'idle in the branches of one run': [
    (size) => size + 1,
    ({ start, gate, many }) => {
      start(many(() => [gate, timeout(1e6, idle())]));
      many(() => start([gate, gate]));
    },
  ],
  'idle beside as many watchers': [
    ALL,
    ({ start, gate, many }) => {
      many((index) => start(watch(`type ${index}`, () => null)));
      many(() => start([gate, idle()]));
    },
  ],
  "idle in a watcher's steps, whose run has other work": [
    ALL,
    ({ start, gate, many }) => {
      start(parallel([watch('go', () => [gate, idle()]), stalled]));
      many(() => start([act('go'), gate]));
    },
  ],
  'callers that share one idle': [
    ALL,
    ({ start, gate, many }) => many(() => start([gate, shared('k', idle())])),
  ],
  'shields that end in cancelAll': [
    ALL,
    ({ start, gate, many }) => many(() => start(shield([gate, cancelAll()]))),
  ],
  'shields with more to do after cancelAll': [
    ALL,
    ({ start, gate, many }) => many(() => start(shield([gate, cancelAll(), act('out'), gate]))),
  ],
  "watchers' steps that each abort the one before with cancelAll": [
    (size) => size + 1,
    ({ start, gate, many }) => {
      start(shield(many(() => gate)));
      start(watch('expired', () => shield([cancelAll(), act('out')])));
      many(() => start(shield([gate, act('expired')])));
    },
  ],
  'cancelAll in the branches of one run': [
    (size) => size + 1,
    ({ start, gate, many }) => {
      many(() => start(shield([gate, gate])));
      start(many(() => [gate, cancelAll()]));
    },
  ],
};

/** A chain of runs, each of which starts the next as it ends. */
function startChain({ start, gate, many }) {
  const links = many(() => [gate]);
  const next = () => links.length && start(links.pop()).then(next, () => {});
  next();
}

const crowds = {
  'three callers of idle beside a chain of runs and as many watchers': [
    (size) => size + 3,
    (tools) => {
      tools.many((index) => tools.start(watch(`type ${index}`, () => null)));
      startChain(tools);
      for (let count = 0; count < 3; count++) tools.start(idle());
    },
  ],
  'three callers of cancelAll over shields, beside as many watchers': [
    (size) => size + 3,
    ({ start, gate, many }) => {
      many((index) => start(watch(`type ${index}`, () => null)));
      many(() => start(shield(gate)));
      for (let count = 0; count < 3; count++) start(shield(cancelAll()));
    },
  ],
  "cancelAll over shields that have each set off a watcher's step": [
    (size) => size + 1,
    ({ start, gate, many }) => {
      start(watch('save', () => stalled));
      many(() => start(shield([act('save'), gate])));
      start(cancelAll());
    },
  ],
  'the same, where as many callers share the watcher': [
    (size) => size + 1,
    ({ start, gate, many }) => {
      many(() =>
        start(
          shared(
            'k',
            watch('save', () => stalled),
          ),
        ),
      );
      many(() => start(shield([act('save'), gate])));
      start(cancelAll());
    },
  ],
  'cancelAll over shields that each start a run as they end': [
    (size) => 2 * size + 1,
    ({ start, gate, many }) => {
      many(() => start(shield([gate, () => void start(stalled)])));
      start(cancelAll());
    },
  ],
  'cancelAll beside one run of watchers that each hear an action': [
    (size) => size + 1,
    ({ start, gate, many }) => {
      start(many((index) => watch(`type ${index}`, () => null)));
      many((index) => start(shield([gate, act(`type ${index}`)])));
      start(cancelAll());
    },
  ],
  'an abort of shared callers with as many callers inside': [
    NONE,
    ({ start, many }) => {
      const inner = parallel(many(() => shared('inner', stalled)));
      start(many(() => shared('outer', inner)));
    },
  ],
  'the same, three deep': [
    NONE,
    ({ start, many }) => {
      const inner = parallel(many(() => shared('inner', stalled)));
      const middle = parallel(many(() => shared('middle', inner)));
      start(many(() => shared('outer', middle)));
    },
  ],
  'the same, with one more caller of the inner work in the run': [
    NONE,
    ({ start, many }) => {
      const inner = parallel(many(() => shared('inner', stalled)));
      start([shared('inner', stalled), ...many(() => shared('outer', inner))]);
    },
  ],
  'shared callers with as many keys inside, which end one by one': [
    ONE,
    ({ start, gate, many }) => {
      const inner = parallel(many((index) => shared(`inner ${index}`, gate)));
      start(many(() => shared('outer', inner)));
    },
  ],
  'shared callers with as many callers inside, which leave one by one': [
    ONE,
    ({ start, gate, many }) => {
      const inner = parallel(many(() => race([gate, shared('inner', stalled)])));
      start(many(() => shared('outer', inner)));
    },
  ],
};

for (const [name, [endings, crowd]] of Object.entries(crowds)) {
  for (const order of ['oldest', 'newest']) {
    test(`${name}: four times as many cost four times as much, the ${order} gate first`, async () => {
      const costs = [];
      for (const size of [25, 100]) {
        const work = async () => assert.equal(await play(crowd, size, order), endings(size));
        costs.push(await countLookups(work));
      }
      assert.ok(costs[1] < 4.5 * costs[0], `${costs[0]} lookups grew to ${costs[1]}`);
    });
  }
}

for (const [name, [endings, crowd]] of Object.entries(crowdsOfCallers)) {
  for (const order of ['oldest', 'newest']) {
    test(`${name}: all end, the ${order} gate first`, async () => {
      assert.equal(await play(crowd, 25, order), endings(25));
    });
  }
}

test.run();
