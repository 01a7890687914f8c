// The same seeded story, with the entry and without it, against a server that always answers.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { useClock, watch } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { version } from '../harness/toolkit.js';
import { createDevice, task } from './app.js';
import { after, checkStories, weighted } from './seeded.js';

const test = suite(`an app whose server answers, on Redux Toolkit ${version}`);

const IDS = [1, 2, 10, 11, 12];

const calls = (weights) =>
  fc.record({
    name: weighted(weights),
    id: fc.constantFrom(...IDS),
    isBad: fc.constantFrom(false, false, false, true),
    status: fc.constantFrom(...Array(12).fill(undefined), 401, 403, 409, 429, 500),
    latency: fc.constantFrom(0, 10, 300, 15_000),
  });

// Writes leave one at a time, so a read beside them would see another moment. Each turn has one sort.
const stories = fc.array(
  fc.oneof(
    fc.array(calls({ addTask: 3, editTask: 4, deleteTask: 1, addProject: 1 }), {
      minLength: 1,
      maxLength: 3,
    }),
    fc.array(calls({ getTasks: 3, getTask: 3, getMe: 1, colleague: 2 }), {
      minLength: 1,
      maxLength: 1,
    }),
  ),
  { minLength: 4, maxLength: 16, size: 'max' },
);

function argOf({ name, id, isBad }, count) {
  const title = `${isBad ? 'bad ' : ''}${count}`;
  const args = {
    addTask: task(title),
    editTask: { id, title },
    addProject: { name: title },
    getTasks: 1,
    getMe: undefined,
  };
  return name in args ? args[name] : id;
}

/** A failed query keeps its last data, which with the entry has the successes since. */
const outcomeOf = ({ data, error }) => (error ? { error } : { data });

function begin(app, backend, call, count) {
  const { name, status, latency } = call;
  const arg = argOf(call, count);
  if (name === 'colleague') {
    backend.handle({
      method: 'PATCH',
      path: `/tasks/${arg}`,
      body: { title: `theirs ${count}` },
      user: 'ann',
    });
    return { value: {} };
  }
  backend.next(name.startsWith('get') ? /GET/ : /^(?!GET)/, (_, handle) =>
    after(latency, status ? { status, body: 'No' } : handle()),
  );
  return watch(app.initiate(name, arg, { forceRefetch: true }));
}

async function play(story, clock, isPlain) {
  const device = createDevice({ clock });
  const { backend } = device;
  const app = await device.open({ isPlain, isChecked: false });
  const seen = [];
  const showsRefused = app.record(() => /bad/.test(app.titles()));
  let count = 0;
  for (const turn of story) {
    const begun = [];
    for (const call of turn) {
      begun.push(begin(app, backend, call, count++));
      await clock.tick(1);
    }
    await clock.tick(60_000);
    await device.settle();
    const cached = [app.entry('getTasks', 1), ...IDS.map((id) => app.entry('getTask', id))];
    seen.push({
      results: begun.map(({ value }) => outcomeOf(value)),
      cache: cached.map(outcomeOf),
    });
  }
  app.stop();
  return {
    seen,
    showsRefused,
    writes: backend.writes().map(({ line, body }) => [line, body]),
    errors: app.errors,
  };
}

test(
  'its callers get the same results, its cache the same data, and the server the same writes',
  () => {
    const clock = useClock();
    return checkStories(stories, 100, async (story) =>
      assert.deepEqual(await play(story, clock, false), await play(story, clock, true)),
    );
  },
  { seconds: 3600 },
);

test.run();
