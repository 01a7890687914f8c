import assert from 'node:assert/strict';
import * as o from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import { isProduction } from '../harness/mode.js';
import {
  act,
  captureConsole,
  createStore,
  fail,
  failAfter,
  give,
  group,
  stalled,
  useClock,
  watch,
} from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';
import { createAsyncThunk } from '../harness/toolkit.js';

const test = suite('printed bugs and warnings');

const named = (step) => o.createFlow('f', () => step)();
const typo = async () => undefined.name;
const offline = fail(new TypeError('Failed to fetch'));
const request = (work) => createAsyncThunk('request', work)();
const watched = (step, ...then) =>
  o.race([o.watch('go', () => step), [act('go'), ...then, o.delay(20)]]);
const sending = (type) => async (dispatch) => dispatch(act(type));
const soft = async () => ({ error: 'no' });

/** Runs a step twice in one store, and gives the lines that were printed. */
async function printedBy(make, options) {
  const [clock, logged] = [useClock(), captureConsole()];
  const store = createStore({
    middleware: [options ? o.createOrchestra(options) : o.orchestra, thunk],
    onAction: ({ type }) => assert.notEqual(type, 'poison', 'the reducer'),
  });
  for (let round = 0; round < 2; round++) {
    const made = make(store);
    watch(made.then ? made : store.dispatch(made));
    await clock.tick(1000);
  }
  return logged.map((line) => line.map((part) => part.message ?? part).join(' '));
}

const cases = {
  'a promise that recover absorbs': [() => o.recover(Promise.resolve()), /in recover.*use task/],
  'an async function as a flow': [() => o.createFlow('f', async () => 42)()],
  'bad input that retry goes past': [
    () =>
      o.retry(
        o.chain(null, () => 5),
        { attempts: Infinity, delay: 600 },
      ),
    /retry > chain/,
  ],
  'bad input that settled records': [
    () => o.settled([o.chain(null, () => 5), stalled]),
    /settled > chain/,
  ],
  'bad input that a task catches': [
    () => o.task(({ dispatch }) => dispatch(o.chain(null, () => 5)).catch(() => {})),
    /task > chain/,
  ],
  'bad input in a cleanup after a failure': [() => o.ensure(offline, () => 5), /cleanup/],
  'bad input after the abort': [
    () => o.race([async () => o.delay(await 'x'), () => 1]),
    /delay: ms/,
  ],
  "bad input after a task's abort": [
    () => o.race([o.task(async () => o.delay(await 'x')), () => 1]),
    /delay: ms/,
  ],
  'a reducer that throws in a named flow': [() => named(act('poison')), /f > poison.*the reducer/],
  'a reducer that throws on a start action': [
    () => o.recover(group([], { types: ['poison', 'b', 'c'] })),
    /the reducer/,
  ],
  'a typo in a named flow': [() => named(typo), /f > typo.*undefined/],
  'a typo in a createAsyncThunk': [() => named(request(typo)), /f > request/],
  "a typo in a watcher's flow": [() => watched(named(typo)), /watch > f > typo/],

  'a network failure': [() => named(offline)],
  'a network failure in a createAsyncThunk': [() => named(request(offline))],
  'an error of the server': [() => named(fail(new Error('500')))],
  'an abort': [() => o.race([named(stalled), o.delay(1)])],
  'a typo that is handled': [() => o.recover(named(typo))],
  'a typo that is unwrapped': [({ dispatch }) => dispatch(named(typo)).unwrap()],
  'bad input that rejects the run': [() => o.chain(null, () => 5)],
  'bad input that a handler throws again': [
    () =>
      o.recover(
        o.chain(null, () => 5),
        (error) => {
          throw error;
        },
      ),
  ],
  'bad input that a task throws again': [
    () => o.task(async ({ dispatch }) => void (await dispatch(o.chain(null, () => 5)))),
  ],

  'a soft failure before a step': [() => [soft, act('next')], /looks like a failure/],
  'a soft failure before a success action': [
    () => named(o.retry([[soft]])),
    /looks like a failure/,
  ],
  'a failure action before a tail call': [
    () => [o.when(() => true, sending('LOGIN_FAIL')), o.delay(1)],
    /looks like a failure/,
  ],
  'a soft failure at the end': [() => o.ensure([act('a'), soft], () => act('b'))],
  'a soft failure that chain takes': [() => [o.chain([[soft]], () => {}), act('next')]],
  'a soft failure that a task takes': [
    () => [o.task(async ({ dispatch }) => void (await dispatch(soft))), act('next')],
  ],
  'a soft failure that poll takes': [() => [o.poll(1, soft, { until: () => true }), act('next')]],
  'an action that clears an error': [() => [sending('form/clearError'), act('next')]],
  'an action that nobody dispatches': [() => [() => act('a')], /nothing dispatches/],
  'an action that was dispatched': [
    ({ dispatch }) => [() => dispatch(act('a')), give({ type: 'admin', id: 1 })],
  ],
  'a creator as a predicate': [
    () => o.parallel([o.waitFor(() => act('b')), act('a')]),
    /matches every action/,
  ],
  'a predicate that gives its action': [
    () => o.parallel([o.waitFor((action) => action), act('a')]),
  ],
};

for (const [name, [make, pattern]] of Object.entries(cases)) {
  test(`${name} is ${pattern ? 'printed once, outside production' : 'silent'}`, async () => {
    const lines = await printedBy(make);
    assert.equal(lines.length, pattern && !isProduction ? 1 : 0, lines.join('\n'));
    if (lines.length) assert.match(lines[0], pattern);
  });
}

test("a watcher's step that fails after it was superseded is printed", async () => {
  const lines = await printedBy(() =>
    watched(o.latest('k', o.shield(failAfter(5, 'lost'))), o.cancel('k')),
  );
  assert.equal(
    lines.filter((line) => /latest > shield.* lost/.test(line)).length,
    isProduction ? 0 : 2,
  );
});

test('what onError hears is not printed, and a store with isFailure gets no warning', async () => {
  const heard = [];
  const options = { onError: (error) => heard.push(error), isFailure: () => false };
  const lines = await printedBy(() => named([soft, o.retry(act('poison'), { delay: 0 })]), options);
  assert.deepEqual([lines, heard.length], [[], 2]);
});

test('with NODE_ENV=production the default build is silent too', async () => {
  const { NODE_ENV = '' } = process.env;
  process.env.NODE_ENV = 'production';
  afterTest(() => (process.env.NODE_ENV = NODE_ENV));
  assert.deepEqual(await printedBy(() => named([soft, typo])), []);
});

test.run();
