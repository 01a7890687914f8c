import assert from 'node:assert/strict';
import {
  delay,
  parallel,
  race,
  recover,
  retry,
  shared,
  timeout,
  transaction,
  undoable,
} from 'redux-orchestra';
import {
  act,
  createStore,
  fail,
  failAfter,
  giveAfter,
  throwing,
  useClock,
  watch,
} from '../../harness/store.js';
import { suite } from '../../harness/suite.js';

const test = suite('what nobody got is undone');

const write = (name, ms, undo = act(`undo ${name}`)) =>
  undoable([ms && giveAfter(ms), act(name)], () => undo);

const failsOnce = () => {
  let calls = 0;
  return () => (calls++ ? 'ok' : Promise.reject('no'));
};

async function play(...steps) {
  const clock = useClock();
  const store = createStore();
  const runs = steps.map((step) => store.dispatch(step));
  const seen = runs.map(watch);
  return { seen, runs, after: (ms) => clock.tick(ms).then(() => store.types().join(', ')) };
}

test('retry undoes a failed attempt before the next', async () => {
  const { seen, after } = await play(transaction(retry([write('a'), write('b'), failsOnce()])));
  assert.equal(await after(1000), 'a, b, undo b, undo a, a, b');
  assert.equal(seen[0].value, 'ok');
});

test('the writes of the last attempt stay, unless a transaction takes them back', async () => {
  const attempts = retry([write('a'), fail('no')], { attempts: 2 });
  const { after } = await play(transaction([recover(attempts), act('on'), delay(1000), fail()]));
  assert.equal(await after(500), 'a, undo a, a, on');
  assert.equal(await after(1000), 'a, undo a, a, on, undo a');
});

const losers = {
  'a timeout': recover(timeout(5, write('card', 20))),
  'a race': race([write('card', 20), delay(5)]),
  'a failure beside it': recover(parallel([write('card', 20), failAfter(5)])),
  'a timeout around shared': recover(timeout(5, shared('k', write('card', 20)))),
};

for (const [name, loser] of Object.entries(losers)) {
  test(`a write that ${name} aborts in flight is undone before the flow goes on`, async () => {
    const { seen, after } = await play(transaction([loser, write('voucher')]));
    assert.equal(await after(20), 'card, undo card, voucher');
    assert.equal(seen[0].state, 'fulfilled');
  });
}

test('if such an undo fails, the transaction fails, whatever stands between', async () => {
  const stuck = (ms) => write('card', ms, throwing('stuck'));
  const { seen, after } = await play(
    transaction([write('a'), recover(timeout(5, stuck(20))), act('late')]),
    transaction([write('b'), recover(retry([stuck(30), fail('no')])), act('late')]),
  );
  assert.equal(await after(1000), 'a, b, card, undo a, card, undo b');
  for (const { error } of seen)
    assert.deepEqual([error.name, error.errors], ['RollbackError', ['stuck']]);
});

test('a transaction that has failed does all the undoing, newest first', async () => {
  const { after } = await play(transaction(timeout(5, parallel([write('a', 10), write('b', 20)]))));
  assert.equal(await after(20), 'a, b, undo b, undo a');
});

for (const [when, ms] of Object.entries({ before: 5, during: 15, after: 25 })) {
  test(`a shared write belongs to the caller that is left, if the first leaves ${when} it`, async () => {
    const work = shared('k', [delay(10), write('w', 10), delay(10)]);
    const { seen, runs, after } = await play(transaction(work), transaction([work, failAfter(10)]));
    await after(ms);
    runs[0].abort();
    assert.equal(await after(35 - ms), 'w');
    assert.equal(await after(5), 'w, undo w');
    assert.equal(seen[1].error, undefined);
  });
}

test('a shared write is undone once, and only if no caller keeps it', async () => {
  const caller = (key, last) => transaction([shared(key, write(key, 10)), last]);
  const { after } = await play(
    ...[failAfter(1), failAfter(2)].map((last) => caller('lost', last)),
    ...[failAfter(1), delay(2)].map((last) => caller('kept', last)),
  );
  assert.equal(await after(20), 'lost, kept, undo lost');
});

test.run();
