// Random flows, and what the app does around them. Both the model and the product read this form.
import fc from 'fast-check';

export const HORIZON = 300;

const { constant, constantFrom: oneOf, nat, boolean } = fc;
const type = oneOf('a', 'a', 'b', 'b', 'c', 'x');
const types = fc.oneof(fc.tuple(type), fc.tuple(type), fc.tuple(type, type));
const key = oneOf('k', 'k', 'm');
const ms = oneOf(0, 5, 10, 10, 20, 30);
const limit = oneOf(undefined, undefined, undefined, 1, 2);
const of = (kind, fields) =>
  fc.record({ kind: constant(kind), ...fields }, { noNullPrototype: true });
const mix = (...entries) =>
  fc.oneof(...entries.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const action = of('action', { type });
const promise = of('promise', { ms, failures: oneOf(0, 0, 1, 9), canAbort: boolean() });
const waitFor = of('waitFor', { types, isPredicate: boolean() });
const leaf = mix(
  [12, action],
  [12, promise],
  [6, waitFor],
  [3, of('call', { ms, failures: oneOf(0, 0, 1), canAbort: boolean() })],
  [2, of('next')],
  [1, of('drain')],
  [5, of('delay', { ms })],
  [4, of('request', { ms, fails: oneOf(false, false, true), guarded: boolean() })],
  [2, of('throws')],
  [2, of('cancel', { key })],
  [1, of('cancelKeyed', { key })],
  [2, of('asyncCallback', { ms, failures: oneOf(0, 0, 1), canAbort: boolean() })],
  [2, of('flush', { key })],
  [1, of('nothing')],
  [1, of('until', { count: fc.integer({ min: 1, max: 8 }) })],
  [1, of('abortRun', { index: nat(2) })],
  [1, of('clear', { key })],
  [1, of('clearAll')],
  [1, of('idle')],
  [1, of('cancelAll')],
);

function flow(depth) {
  if (!depth) return leaf;
  const child = flow(depth - 1);
  const children = fc.array(child, { maxLength: 3 });
  const pair = { child, other: child };
  const write = of('undoable', { child: mix([1, action], [2, promise]), other: leaf });
  const retry = (inner) =>
    of('retry', {
      child: inner,
      attempts: oneOf(1, 2, 3),
      ms: oneOf(0, 10),
      resetAfter: oneOf(undefined, undefined, 10),
      giveUp: oneOf(undefined, undefined, 1, 2),
    });
  const listOf = (kinds, ...entries) =>
    fc.record({ kind: oneOf(...kinds), children: fc.tuple(...entries) }, { noNullPrototype: true });
  // Left to chance, writes and woken flows would seldom meet what they have rules for.
  const writes = listOf(['sequence', 'parallel', 'race'], write, mix([1, write], [2, child]));
  const guarded = mix(
    [2, write],
    [1, writes],
    [1, retry(writes)],
    [1, of('shared', { key, child: writes })],
    [1, of('recover', { child: of('timeout', { ms, child: writes }), other: leaf })],
  );
  return mix(
    [16, leaf],
    [8, of('sequence', { children, isBuilder: boolean() })],
    [6, listOf(['sequence'], waitFor, mix([2, action], [1, waitFor], [1, child]), child)],
    [6, of('parallel', { children, limit, progress: oneOf(undefined, undefined, 'b') })],
    [2, of('settled', { children, limit })],
    [4, of('race', { children, isRecord: boolean() })],
    [
      4,
      of('group', { children, limit, inOrder: boolean(), types: fc.tuple(type, type, type, type) }),
    ],
    [
      3,
      of('task', {
        children,
        forks: boolean(),
        unwraps: boolean(),
        awaits: oneOf('each', 'all', undefined),
        cleanup: fc.option(child, { nil: undefined, freq: 2 }),
      }),
    ],
    [1, of('chain', pair)],
    [1, of('recursion', { child, rounds: oneOf(2, 7) })],
    [3, of('recover', pair)],
    [5, of('ensure', pair)],
    [1, of('undoable', pair)],
    [1, of('transaction', { child })],
    [5, of('transaction', { child: listOf(['sequence', 'parallel'], guarded, guarded, child) })],
    [1, of('when', { child })],
    [2, of('shield', { child })],
    [2, of('shield', { child: of('watch', { types, child: mix([2, action], [1, child]) }) })],
    [3, of('timeout', { ms, child })],
    [2, retry(child)],
    [1, of('poll', { child, ms: oneOf(0, 20), rounds: oneOf(2, 4) })],
    [3, of('abortOn', { types, child })],
    [3, of('failOn', { types, child })],
    [4, of('inbox', { types, child: listOf(['sequence', 'parallel'], child, of('next'), child) })],
    [3, of('watch', { types, child })],
    [
      2,
      of('stream', {
        child,
        times: fc.array(ms, { maxLength: 4 }),
        ending: oneOf('end', 'fail', undefined),
        limit: oneOf(2, 9),
      }),
    ],
    [3, of('latest', { key, child })],
    [4, of('debounce', { key, ms, child, maxWait: oneOf(undefined, 0, 8, 15) })],
    [4, of('shared', { key, child })],
    [3, of('queue', { key, child, width: oneOf(1, 1, 2, 3), checksContext: boolean() })],
    [2, of('throttle', { key, ms, child, trailing: boolean() })],
    [2, of('flow', { key, child })],
    [2, of('keyedFlow', { key, child })],
    [2, of('track', { key, child })],
    [2, of('thunk', { child })],
  );
}

const deed = { kind: oneOf('action', 'action', 'flow', 'flow', 'abort'), type, index: nat(2) };

/** Names every step by its place. */
export function named(step, id) {
  const copy = { ...step, id };
  if (step.children)
    copy.children = step.children.map((child, index) => named(child, `${id}.${index}`));
  for (const field of ['child', 'other', 'cleanup']) {
    if (step[field]) copy[field] = named(step[field], `${id}.${field[1]}`);
  }
  return copy;
}

/** A third of the flows that the app starts later are aborted at once and started again, as by StrictMode. */
const toRemount = (event) =>
  event.kind === 'flow' && 'cx'.includes(event.type) ? { ...event, kind: 'remount' } : event;

// Left to chance, cancelAll would seldom meet a step that a shielded watcher has set off.
const watcherOf = (child) => of('watch', { types, child });
const shieldedWatchers = fc.tuple(
  of('parallel', {
    children: fc.tuple(watcherOf(flow(1)), of('shield', { child: watcherOf(action) })),
  }),
  of('sequence', { children: fc.tuple(action, action, flow(1), of('cancelAll')) }),
  flow(3),
);

export const scenario = fc
  .record({
    flows: mix([19, fc.array(flow(3), { minLength: 1, maxLength: 3 })], [1, shieldedWatchers]),
    events: fc.array(fc.record({ time: oneOf(0, 0, 3, 10, 12, 25, 50), ...deed }), {
      maxLength: 7,
    }),
    /** What a middleware after ours does in answer to an action, the first two times. */
    answers: fc.array(fc.record({ to: type, ...deed }), { maxLength: 3 }),
    /** The action on which the reducer throws. */
    throwAt: nat(40),
    isObserved: boolean(),
  })
  .map(({ flows, events, ...rest }) => ({
    ...rest,
    flows,
    events: [
      ...flows.map((_, index) => ({ time: 0, kind: 'flow', index })),
      ...events.map(toRemount),
    ],
  }));
