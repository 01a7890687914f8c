import assert from 'node:assert/strict';
import fc from 'fast-check';
import { combineMiddleware, recover, sequenceMiddleware } from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import { act, createStore, fail, group, rejectionOf } from '../harness/store.js';
import { original } from '../harness/original.js';
import { suite } from '../harness/suite.js';

const theirs = [original('redux-sequence-action'), original('redux-combine-actions'), thunk];
const ours = [sequenceMiddleware, combineMiddleware, thunk];

const test = suite('beside redux-sequence-action and redux-combine-actions');

/** A number is a thunk that takes so many microtasks, and `null` a plain action. */
const leaf = fc.option(fc.nat(5), { freq: 2 });
const tree = fc.letrec((tie) => ({
  list: fc.array(fc.oneof({ maxDepth: 4 }, leaf, tie('list')), { minLength: 1, maxLength: 4 }),
})).list;

/** Gives the flow, and the pairs of types that it puts in order. */
function toFlow(shape, name = 'a', isParallel = false, order = []) {
  if (!Array.isArray(shape)) {
    const slow = async (dispatch) => {
      for (let turn = 0; turn < shape; turn++) await null;
      dispatch(act(name));
      return name;
    };
    return { step: shape === null ? act(name) : slow, names: [name], order };
  }
  const parts = shape.map((part, index) => toFlow(part, name + index, !isParallel, order));
  for (let index = 1; index < parts.length && !isParallel; index++) {
    for (const early of parts[index - 1].names)
      order.push(...parts[index].names.map((late) => [early, late]));
  }
  return { step: parts.map(({ step }) => step), names: parts.flatMap(({ names }) => names), order };
}

async function compare(step, order) {
  const stores = [theirs, ours].map((middleware) => createStore({ middleware }));
  assert.deepEqual(await stores[1].dispatch(step), await stores[0].dispatch(step));
  const sorted = ({ actions }) => actions.toSorted((a, b) => a.type.localeCompare(b.type));
  assert.deepEqual(sorted(stores[1]), sorted(stores[0]));
  for (const types of stores.map((store) => store.types())) {
    for (const [early, late] of order) assert.ok(types.indexOf(early) < types.indexOf(late));
  }
}

test('random arrays give the same results and actions, in an order that the flow allows', () =>
  fc.assert(
    fc.asyncProperty(tree, (shape) => {
      const { step, order } = toFlow(shape);
      return compare(step, order);
    }),
    { seed: 1, numRuns: 300 },
  ));

test('random groups give the same results and actions, in an order that the flow allows', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(leaf, { minLength: 1, maxLength: 5 }),
      fc.boolean(),
      (shape, sequence) => {
        const { step, names, order } = toFlow(shape, 'a', !sequence);
        order.push(
          ...names.flatMap((name) => [
            ['START', name],
            [name, 'SUCCESS'],
          ]),
        );
        return compare(
          group(
            step.map((entry) => () => entry),
            { sequence },
          ),
          order,
        );
      },
    ),
    { seed: 1, numRuns: 300 },
  ));

test('where they carry on after an error action, we stop, and recover carries on', async () => {
  for (const failing of [
    async () => ({ type: 'a', error: true, payload: 'no' }),
    group([() => fail('no')]),
  ]) {
    assert.deepEqual(
      await createStore({ middleware: theirs }).dispatch([failing, act('b')]),
      act('b'),
    );
    const store = createStore({ middleware: ours });
    assert.equal(await rejectionOf(store.dispatch([failing, act('b')])), 'no');
    assert.deepEqual(await store.dispatch([recover(failing), act('b')]), act('b'));
  }
});

test('where they start late and end late, we do so at once', () => {
  const seen = [theirs, ours].map((middleware) => {
    const store = createStore({ middleware });
    store.dispatch([act('a')]);
    store.dispatch(group([() => act('b')]));
    return store.types();
  });
  assert.deepEqual(seen, [
    ['START', 'b'],
    ['a', 'START', 'b', 'SUCCESS'],
  ]);
});

test.run();
