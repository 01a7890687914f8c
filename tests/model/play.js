import { AsyncLocalStorage } from 'node:async_hooks';
import { applyMiddleware, legacy_createStore } from 'redux';
import { createOrchestra, selectStatus, statusReducer } from 'redux-orchestra';
import { thunk } from 'redux-thunk';
import { leftovers } from '../harness/store.js';
import { flush } from '../harness/suite.js';
import { HORIZON, named } from './scenario.js';
import { show } from './show.js';
import { asFlow, toStep } from './toStep.js';

/** Each run is dispatched in an async context of its own, as each request on a server is. */
const contexts = new AsyncLocalStorage();

/** Timers that fire one at a time, those of one moment in the order in which they were set. */
function installClock() {
  const real = { setTimeout, clearTimeout };
  const { now } = Date;
  const clock = { now: 0, timers: [] };
  globalThis.setTimeout = (job, ms, value) => {
    const timer = { time: clock.now + ms, fire: () => job(value) };
    return clock.timers.push(timer) && timer;
  };
  globalThis.clearTimeout = (timer) =>
    (clock.timers = clock.timers.filter((other) => other !== timer));
  Date.now = () => clock.now;
  clock.uninstall = () => Object.assign(globalThis, real, void (Date.now = now));
  return clock;
}

/** Plays a scenario on a real store. It gives a line for all that happened, and for how each run ended. */
export async function play(scenario) {
  const clock = installClock();
  const lines = [];
  const handles = [];
  const tallies = new Map();
  let attempts = 0;

  const app = {
    log: (text) => lines.push(`${clock.now} ${text}`),
    tally: (name) => tallies.set(name, (tallies.get(name) ?? 0) + 1).get(name),
    context: () => contexts.getStore(),
    abortRun: (index) => handles[index % handles.length]?.run?.abort('by hand'),
  };

  function happen({ kind, type, index }) {
    if (kind === 'action') return store.dispatch({ type });
    if (kind === 'abort') return app.abortRun(index);
    if (kind === 'remount') {
      const own = handles.length;
      happen({ kind: 'flow', index });
      app.abortRun(own);
    }
    const handle = { line: 'the run waits' };
    const note = (how) => (value) =>
      (handle.line = `at ${clock.now} the run ${how} ${show(value)}`);
    handles.push(handle);
    const flow = named(scenario.flows[index % scenario.flows.length], `r${handles.length}`);
    handle.run = contexts.run(handle, store.dispatch, asFlow(toStep(flow, app)));
    handle.run.unwrap().then(note('gave'), note('threw'));
  }

  function reducer(state = { count: 0, loading: false }, action) {
    const orchestra = statusReducer(state.orchestra, action);
    if (action.type.startsWith('@@')) return { ...state, orchestra };
    const stage = action.meta?.requestStatus;
    if (!stage && ++attempts === scenario.throwAt) throw 'the reducer threw';
    const phases = ['k', 'm'].map((key) => selectStatus({ orchestra }, key).phase);
    app.log(`${action.type}${action.id ?? ''} ${phases.join(' ')}`);
    return {
      orchestra,
      count: state.count + 1,
      loading: stage ? stage === 'pending' : state.loading,
    };
  }
  const answering = () => (next) => (action) => {
    const result = next(action);
    for (const answer of scenario.answers) {
      if (answer.to === action.type && app.tally(answer) <= 2) happen(answer);
    }
    return result;
  };
  // With these, every step gets a frame. Without, plain steps take the core's fast path.
  const options = scenario.isObserved ? { observer: { onEnd() {} }, onError() {} } : {};
  const store = legacy_createStore(
    reducer,
    applyMiddleware(createOrchestra(options), thunk, answering),
  );

  try {
    for (const event of scenario.events) {
      setTimeout(() => {
        try {
          happen(event);
        } catch (error) {
          if (error !== 'the reducer threw') throw error;
        }
      }, event.time);
    }
    for (;;) {
      const [next] = clock.timers.sort((a, b) => a.time - b.time);
      if (!next || next.time > HORIZON) break;
      clock.timers.shift();
      clock.now = next.time;
      next.fire();
      await flush();
    }
  } finally {
    clock.uninstall();
    contexts.disable();
  }
  const isOver = !clock.timers.length && handles.every(({ line }) => line !== 'the run waits');
  return {
    lines: [...lines, ...handles.map(({ line }) => line), `${clock.timers.length} timers are left`],
    leftovers: () => (isOver ? leftovers(handles[0].run) : 0),
  };
}
