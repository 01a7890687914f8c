import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as theirs from 'redux-actions';
import * as ours from 'redux-orchestra/actions';
import { message } from '../../harness/mode.js';
import { suite } from '../../harness/suite.js';

const test = suite('createAction, createActions, handleAction, handleActions and combineActions');

const same = (play) => assert.deepEqual(play(ours), play(theirs));
const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 500 });

const argument = fc.oneof(
  fc.jsonValue({ maxDepth: 1 }),
  fc.constant(undefined),
  fc.constant(new Error('no')),
);
const args = fc.array(argument, { maxLength: 3 });
const creator = fc.constantFrom(
  (first, ...rest) => [first, rest],
  (_, second) => second,
);
const options = fc.record(
  { prefix: fc.constantFrom('app', 'A'), namespace: fc.constantFrom('/', '--') },
  { requiredKeys: [], noNullPrototype: true },
);

test('createAction gives the actions of redux-actions on random input', () =>
  check(fc.option(creator), fc.option(creator), args, (payload, meta, given) =>
    same(({ createAction }) => [
      createAction('A', payload, meta)(...given),
      `${createAction('A')}`,
    ]),
  ));

test('createActions gives the names, types and actions of redux-actions on random input', () => {
  const name = fc
    .stringMatching(/^[a-cA-C][a-cA-C1_. -]{0,6}$/)
    .filter((text) => !text.includes('--'));
  const leaf = fc.oneof(
    creator,
    fc.constant(undefined),
    fc.tuple(fc.option(creator, { nil: undefined }), creator),
  );
  const branch = (value, start) =>
    fc.dictionary(
      name.map((text) => start + text),
      value,
      { maxKeys: 3, noNullPrototype: true },
    );
  const map = fc
    .tuple(branch(leaf, 'x'), branch(branch(leaf, ''), 'N'))
    .map((parts) => Object.assign({}, ...parts));
  check(map, fc.array(name, { maxLength: 3 }), options, args, (shape, types, settings, given) => {
    const call = (node) =>
      typeof node === 'function'
        ? node(...given)
        : Object.entries(node).map(([key, value]) => [key, call(value)]);
    same(({ createActions }) => [
      call(createActions(shape, ...types, settings)),
      call(createActions('ONE/TWO_THREE', ...types, settings)),
    ]);
  });
});

test('handleActions gives the states of redux-actions on random input', () => {
  const key = fc.constantFrom('A', 'B', 'C');
  const leaf = fc.constantFrom('plain', 'next', 'throw', 'both');
  const shape = fc.dictionary(
    key,
    fc.oneof(leaf, fc.dictionary(fc.constantFrom('A', 'B', 'both'), leaf)),
    { noNullPrototype: true },
  );
  const action = fc.record({
    path: fc.array(key, { minLength: 1, maxLength: 2 }),
    error: fc.boolean(),
  });
  check(shape, options, fc.array(action), fc.boolean(), (tree, settings, actions, isMap) =>
    same(({ handleActions, combineActions }) => {
      const build = (node, path) => {
        const note = (how) => (state) => [...state, `${path} ${how}`];
        if (node === 'plain') return note(node);
        if (typeof node === 'string')
          return node === 'both'
            ? { next: note('next'), throw: note('throw') }
            : { [node]: note(node) };
        const entries = Object.entries(node).map(([name, value]) => [
          name === 'both' ? combineActions('A', 'B') : name,
          build(value, path + name),
        ]);
        return isMap ? new Map(entries) : Object.fromEntries(entries);
      };
      const reducer = handleActions(build(tree, ''), [], settings);
      const typeOf = (path) => [settings.prefix ?? [], path].flat().join(settings.namespace ?? '/');
      return actions.reduce(
        (state, { path, error }) => reducer(state, { type: typeOf(path), error }),
        undefined,
      );
    }),
  );
});

test('handleAction takes creators, combined types and symbols as redux-actions does', () =>
  same(({ handleAction, createAction, combineActions }) => {
    const [a, symbol] = [createAction('A'), Symbol('B')];
    const reducer = handleAction(
      combineActions(a, symbol),
      { next: (sum, { payload }) => sum + payload, throw: () => -1 },
      0,
    );
    const actions = [a(1), createAction(symbol)(2), a(new Error()), { type: 'C' }, {}];
    return [
      actions.map((action) => reducer(undefined, action)),
      handleAction(a, undefined, 5)(undefined, a()),
    ];
  }));

test('the default state is optional, a payload creator that is no function is identity, and creators have type and match', () => {
  const a = ours.createAction('A', 'no function');
  assert.deepEqual(
    [a(1), a.type, a.match(a()), a.match(null)],
    [{ type: 'A', payload: 1 }, 'A', true, false],
  );
  assert.equal(ours.handleActions({ A: (_, { payload }) => payload })(undefined, a(1)), 1);
  assert.equal(ours.handleAction(a, () => 1)(undefined, { type: 'B' }), undefined);
});

test('a prefix reaches every combined type, and constructor is an ordinary name', () => {
  const reducer = ours.handleActions({ [ours.combineActions('A', 'B')]: () => 1 }, 0, {
    prefix: 'app',
  });
  assert.deepEqual(
    ['app/A', 'app/B', 'B', 'constructor'].map((type) => reducer(0, { type })),
    [1, 1, 0, 0],
  );
  assert.equal(
    ours.createActions({ CONSTRUCTOR: { A: null } }).constructor.a.type,
    'CONSTRUCTOR/A',
  );
  assert.equal(Object.a, undefined);
});

test('bad input gets an error that names the place', () => {
  assert.throws(() => ours.createAction(), message(/createAction: type must be/));
  assert.throws(() => ours.createActions({ A: { B: 5 } }), message(/"A\/B" must be a function/));
  assert.throws(() => ours.createActions({ A: [() => {}] }), message(/"A" must be a function/));
  assert.throws(() => ours.createActions('A', 5), message(/each type must be a string/));
  assert.throws(
    () => ours.handleActions({ A: 5 }),
    message(/the reducer for "A" must be a function/),
  );
  assert.throws(() => ours.handleActions([]), message(/handlers must be a map/));
  assert.throws(() => ours.combineActions('A', undefined), /types\[1\]/);
});

test.run();
