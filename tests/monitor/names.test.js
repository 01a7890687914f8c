import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { createTrace } from 'redux-orchestra/trace';
import { act, createStore, fail, give, rejectionOf } from '../harness/store.js';
import { suite } from '../harness/suite.js';

const test = suite('the names of steps');

const getTeam = o.task('getTeam', fail('No team'));
const once = o.retry(getTeam, { attempts: 1 });

async function pathOf(step) {
  const paths = [];
  const onError = (_, { path }) => paths.push(path.join(' > '));
  await createStore({ middleware: [o.createOrchestra({ onError })] }).dispatch(
    o.createFlow('boot', () => step)(),
  );
  return paths.join();
}

test("a record's key stands before the step's own name in onError's path", async () => {
  const steps = { user: o.task(give()), none: null, team: once };
  assert.equal(await pathOf(o.parallel(steps)), 'boot > parallel > team > retry > getTeam');
  assert.equal(
    await pathOf(o.parallel(steps, { concurrency: 1 })),
    'boot > parallel > team > retry > getTeam',
  );
  assert.equal(
    await pathOf(o.race({ none: null, team: once })),
    'boot > race > team > retry > getTeam',
  );
  assert.equal(
    await pathOf(o.parallel({ team: [act('a'), getTeam] })),
    'boot > parallel > team > getTeam',
  );
  assert.equal(await pathOf(o.parallel([once])), 'boot > parallel > retry > getTeam');
});

test('a span has the key as its name, and no step is added', async () => {
  const trace = createTrace();
  const { dispatch } = createStore({
    middleware: [o.createOrchestra({ observer: trace.observer })],
  });
  await dispatch(o.settled({ team: once, '<b>': act('a') }));
  assert.deepEqual(
    trace.spans.map(({ name, kind, label }) => [name, kind, label]),
    [
      [undefined, 'settled', ''],
      ['team', 'retry', ''],
      [undefined, 'task', 'getTeam'],
      ['<b>', 'action', 'a'],
    ],
  );
  for (const text of [trace.toText(), trace.toSvg(), JSON.stringify(trace.toChromeTrace())])
    assert.match(text, /team: retry/);
  assert.doesNotMatch(trace.toSvg(), /<b>/);
});

test('a named task needs its function', async () => {
  assert.throws(() => o.task('name'), /task: work/);
  assert.equal(await rejectionOf(createStore().dispatch(getTeam)), 'No team');
});

test.run();
