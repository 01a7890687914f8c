import fc from 'fast-check';

export const KEYS = ['k', 'm'];

const LEAVES = [
  'action',
  'gate',
  'gate',
  'gate',
  'abortable',
  'signal',
  'call',
  'throws',
  'aborts',
  'falsy',
  'delay',
  'waitFor',
  'cancel',
];
const LISTS = [
  'array',
  'array',
  'sequence',
  'parallel',
  'settled',
  'race',
  'group',
  'task',
  'fork',
];
const PAIRS = ['chain', 'recover', 'ensure', 'ensure', 'undoable'];
const WRAPPERS = [
  'when',
  'timeout',
  'retry',
  'transaction',
  'abortOn',
  'failOn',
  'inbox',
  'latest',
  'shared',
  'queue',
  'debounce',
  'throttle',
  'flow',
  'track',
  'thunk',
];

/** `n` picks a node's key, time, limit or variant. */
const node = (kinds, children) =>
  fc.record({ kind: fc.constantFrom(...kinds), n: fc.nat(5), children });

function tree(depth) {
  const leaf = node(LEAVES, fc.constant([]));
  if (!depth) return leaf;
  const child = tree(depth - 1);
  const write = node(['undoable'], fc.tuple(leaf, leaf));
  return fc.oneof(
    { weight: 3, arbitrary: leaf },
    { weight: 4, arbitrary: node(LISTS, fc.array(child, { maxLength: 3 })) },
    { weight: 2, arbitrary: node(PAIRS, fc.tuple(child, child)) },
    { weight: 4, arbitrary: node(WRAPPERS, fc.tuple(child)) },
    {
      weight: 1,
      arbitrary: node(
        ['transaction'],
        fc.tuple(node(['array', 'parallel'], fc.tuple(write, write, child))),
      ),
    },
  );
}

const event = fc.record({
  kind: fc.constantFrom(
    'resolve',
    'resolve',
    'resolve',
    'resolve',
    'reject',
    'reject',
    'abort',
    'tick',
    'ping',
    'dispatch',
    'dispatch',
  ),
  n: fc.nat(7),
  thenFlush: fc.boolean(),
});

/** A tree, what happens to its runs, and the actions on which a reducer throws or a subscriber aborts. */
export const scenario = fc.record({
  tree: node(['array', 'group', 'parallel'], fc.array(tree(3), { minLength: 1, maxLength: 3 })),
  events: fc.array(event, { maxLength: 10 }),
  throwAt: fc.nat(15),
  abortAt: fc.nat(15),
});
