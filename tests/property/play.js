import { applyMiddleware, legacy_createStore } from 'redux';
import { cancel, createOrchestra } from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import { deferred, leftovers, watch } from '../harness/store.js';
import { flush, takeUnhandled } from '../harness/suite.js';
import { createChecker } from './createChecker.js';
import { KEYS } from './scenario.js';
import { toStep } from './toStep.js';

const SYNCHRONOUS = [
  'action',
  'throws',
  'falsy',
  'array',
  'sequence',
  'race',
  'chain',
  'recover',
  'ensure',
  'undoable',
  'when',
  'timeout',
  'transaction',
  'flow',
  'track',
];
const isSynchronous = ({ kind, n, children }) =>
  (SYNCHRONOUS.includes(kind) || (['group', 'parallel', 'settled'].includes(kind) && n < 3)) &&
  children.every(isSynchronous);

/**
 * Plays a scenario, and gives what happened and what was wrong. With an observer, the runs are
 * awaited and every step is checked. Without one they take the core's fast path, and nobody awaits them.
 */
export async function play({ tree, events, throwAt, abortAt }, clock, isObserved) {
  const [log, faults, gates, runs, passed] = [[], [], [], [], []];
  const check = (holds, fault) => holds || faults.push(fault);
  const checker = createChecker(check);
  const unended = new Map();
  let count = 0;

  const world = {
    started({ path, run, mayOutlive }) {
      check(mayOutlive || !run.isAborted, `5: ${path} started after the abort`);
      return log.push(path);
    },
    gate(at, canStop) {
      const gate = { ...deferred(), at, canStop, stop: () => (gate.canStop = false) };
      gates.push(gate);
      return gate;
    },
    abort(run) {
      if (!run?.handle) return;
      run.isAborted = true;
      run.handle.abort();
    },
  };

  function reducer(state, action) {
    if (action.type.startsWith('@@')) return state;
    check(passed.pop() === action, '3: the reducer got an action that had not passed the chain');
    if (action.at) world.started(action.at);
    else log.push(action.type);
    const [name, end] = action.type.split('/');
    if (end) {
      unended.set(name, (unended.get(name) ?? 0) + (end === 'start' ? 1 : -1));
      check(unended.get(name) >= 0, `6: ${name} ended without a start`);
    }
    if (action.type !== 'ping' && ++count === throwAt) throw 'the reducer threw';
    return state;
  }
  const spy = () => (next) => (action) => (action.type && passed.push(action), next(action));
  const orchestra = createOrchestra({ observer: isObserved ? checker.observer : undefined });
  const store = legacy_createStore(reducer, applyMiddleware(spy, orchestra, thunk));
  store.subscribe(() => count === abortAt && world.abort(runs[0]));

  const dispatch = () => {
    const run = {};
    runs.push(run);
    run.handle = store.dispatch(toStep(tree, { path: `r${runs.length}`, run }, world));
    if (isObserved) run.seen = watch(run.handle);
    check(!isSynchronous(tree) || !checker.open.size, '2: synchronous work was put off');
  };
  const take = (n) => gates.splice(n % gates.length, 1)[0];
  const handlers = {
    dispatch: () => runs.length < 3 && dispatch(),
    resolve: (n) => take(n)?.resolve(`value ${log.length}`),
    reject: (n) => take(n)?.reject(`error ${log.length}`),
    abort: (n) => world.abort(runs[n % runs.length]),
    tick: () => clock.tick(10),
    ping: () => store.dispatch({ type: 'ping' }),
  };

  dispatch();
  for (const { kind, n, thenFlush } of events) {
    handlers[kind](n);
    if (!thenFlush) continue;
    await flush();
    for (const { at, canStop } of gates) {
      check(
        !canStop || at.mayOutlive || !at.run.isAborted,
        `5: the abort did not reach ${at.path}`,
      );
    }
    for (const { isAborted, seen } of runs) {
      check(
        !isAborted || seen?.state !== 'pending' || checker.isCleaningUp(),
        '7: an aborted run waits, and not for cleanup',
      );
    }
  }

  // Lets everything finish. Flows that wait for each other's keys have to be cancelled.
  const isLive = ({ handle: { orchestraFrame: frame } }) => !frame.status || frame.holds;
  for (let round = 1; round <= 500 && runs.some(isLive); round++) {
    while (gates.length) handlers.resolve(0);
    await flush();
    if (gates.length) continue;
    handlers.ping();
    clock.tick(10);
    if (round % 25 === 0) for (const key of KEYS) store.dispatch(cancel(key));
  }
  const unhandled = await takeUnhandled();
  // A throttle's window is the one timer that outlives its run.
  if (JSON.stringify(tree).includes('throttle')) clock.tick(10);

  check(!runs.some(isLive) && !checker.open.size, '7: a run never settled');
  check(
    [...unended.values()].every((left) => !left),
    '6: a start action has no end action',
  );
  check(!clock.countTimers() && !leftovers(runs[0].handle), '9: something was left behind');
  clock.reset();
  return { log, faults, unhandled, runs };
}
