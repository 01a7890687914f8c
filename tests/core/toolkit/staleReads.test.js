import assert from 'node:assert/strict';
import fc from 'fast-check';
import { chain, task, watch as watchActions } from 'redux-orchestra';
import { act, useClock, watch } from '../../harness/store.js';
import { flush, suite } from '../../harness/suite.js';
import { version } from '../../harness/toolkit.js';
import { PLACES, setUp } from './server.js';

const test = suite(`a query step after a mutation step, on Redux Toolkit ${version}`);

const STYLES = {
  'an array': (write, read) => [write, read],
  'a task': (write, read) => task(async ({ dispatch }) => (await dispatch(write), dispatch(read))),
};

/** The list is cached, and has a subscriber, as when a component shows it. */
async function withList(place) {
  const app = setUp(place);
  app.dispatch(app.list());
  await app.answer('list');
  return app;
}

for (const place of PLACES) {
  for (const [style, join] of Object.entries(STYLES)) {
    test(`in ${style} it gives no removed row while another request is in flight, ${place} the API`, async () => {
      const { dispatch, list, other, remove, answer } = await withList(place);
      dispatch(other());
      const run = watch(dispatch(join(remove('a'), list())));
      await answer('remove');
      await answer('list');
      assert.deepEqual(run.value, ['b']);
    });
  }

  test(`with nothing else in flight, it takes the refetch, and an unrelated query is not sent again, ${place} the API`, async () => {
    const { dispatch, list, other, remove, answer, names } = await withList(place);
    dispatch(other());
    await answer('other');
    const run = watch(dispatch([remove('a'), [list(), other()]]));
    await answer('remove');
    await answer('list');
    assert.deepEqual(
      [run.value, names()],
      [
        [['b'], 'other'],
        ['list', 'other', 'remove', 'list'],
      ],
    );
  });

  test(`another run still takes the cached answer, ${place} the API`, async () => {
    const { dispatch, list, other, remove, answer, names } = await withList(place);
    dispatch(other());
    dispatch([remove('a')]);
    await answer('remove');
    if (names().at(-1) === 'list') await answer('list');
    const sent = names().length;
    await dispatch([list()]);
    assert.equal(names().length, sent);
  });

  test(`a watcher's steps are one run, ${place} the API`, async () => {
    const { dispatch, list, other, remove, answer, actions } = await withList(place);
    const read = chain(list(), (rows) => act('read', rows));
    dispatch(
      watchActions(['write', 'look'], ({ type }) => (type === 'write' ? remove('a') : read)),
    );
    dispatch(other());
    dispatch(act('write'));
    await answer('remove');
    dispatch(act('look'));
    await answer('list');
    assert.deepEqual(actions.find(({ type }) => type === 'read').payload, ['b']);
  });
}

const scenes = fc.record({
  place: fc.constantFrom(...PLACES),
  style: fc.constantFrom(...Object.keys(STYLES)),
  list: fc.constantFrom('unknown', 'cached', 'subscribed', 'loading'),
  /** Each picks the request that is answered next, or sends one as a hook would. So latencies are random. */
  events: fc.array(fc.oneof(fc.nat(5), fc.nat(5), fc.constantFrom('other', 'refetch', 'tick')), {
    maxLength: 14,
    size: 'max',
  }),
});

test(
  'with random latencies and other requests in flight, no read after a write is stale',
  async () => {
    const clock = useClock();
    const holds = async (scene) => {
      const { dispatch, list, other, remove, answer, requests } = setUp(scene.place, { clock });
      const first = scene.list !== 'unknown' && dispatch(list());
      if (scene.list !== 'loading') await answer('list');
      if (scene.list === 'cached') first.unsubscribe();
      const join = STYLES[scene.style];
      const second = (rows) =>
        chain(join(remove('b'), list()), (later) => task(() => [rows, later]));
      const run = watch(dispatch(chain(join(remove('a'), list()), second)));
      const open = () => requests.filter(({ isAnswered }) => !isAnswered);
      for (const event of scene.events) {
        await flush();
        if (event === 'other') dispatch(other(requests.length));
        else if (event === 'refetch') dispatch(list(undefined, { forceRefetch: true }));
        else if (event === 'tick') clock.tickNow(1);
        else await open()[event % open().length]?.answer();
      }
      for (await flush(); open().length;) await open()[0].answer();
      assert.deepEqual(run.error ?? run.value, [['b'], []]);
    };
    await fc.assert(fc.asyncProperty(scenes, holds), {
      numRuns: Number(process.env.SCENES ?? 400),
      seed: Number(process.env.SEED ?? 1),
      includeErrorInReport: true,
    });
  },
  { seconds: 600 },
);

test.run();
