// The model's store, and the few things that the model's builders are written with.
import { Hearing } from './hearing.js';
import { aborted, finish, Machine, WAIT } from './machine.js';
import { named } from './scenario.js';

export class World extends Machine {
  hearing = new Hearing(this);
  count = 0;
  attempts = 0;
  phases = {};
  loading = false;
  /** Requests that were aborted, and have yet to say so. */
  aborting = new Set();
  handles = [];
  tallies = new Map();
  /** The steps under keys, and what else is kept for a key. */
  holders = [];
  kept = new Map();
  keyedKinds = new Set();
  /** The live runs of the flow that has `key`, each with its key. */
  keyedRuns = new Map();
  /** The waits of `debounce`, and the listeners of `flush`. */
  waits = new Map();
  onLeave = [];
  askers = new Set();
  writeCount = 0;

  constructor({ scenario, builders, choose, write }) {
    super(choose);
    Object.assign(this, { scenario, builders, write });
  }

  log(text) {
    this.write(`${this.now} ${text}`);
  }

  /** Counts the calls under a name, from 1. */
  tally(name) {
    this.tallies.set(name, (this.tallies.get(name) ?? 0) + 1);
    return this.tallies.get(name);
  }

  dispatch(action) {
    this.hearing.pass(action, (wasReduced) => {
      const { type, status, isRequest, id = '' } = action;
      if (!isRequest && ++this.attempts === this.scenario.throwAt) throw 'the reducer threw';
      this.count++;
      if (isRequest) this.loading = type.endsWith('pending');
      for (const key in type === 'orchestra/clearAll' && this.phases)
        if (this.phases[key] !== 'pending') this.phases[key] = 'idle';
      if (status) this.phases[status.key] = status.phase;
      this.log(`${type}${id} ${this.phases.k ?? 'idle'} ${this.phases.m ?? 'idle'}`);
      wasReduced();
      for (const answer of this.scenario.answers) {
        if (answer.to === type && this.tally(answer) <= 2) this.happen(answer);
      }
    });
    return action;
  }

  /** Does what the app does: it dispatches an action or a flow, or aborts a run. */
  happen({ kind, type, index }) {
    if (kind === 'remount') {
      const own = this.handles.length;
      this.happen({ kind: 'flow', index });
      finish(this.abortRun(own));
    }
    if (kind === 'action') this.dispatch({ type });
    else if (kind === 'abort') finish(this.abortRun(index));
    else {
      const { flows } = this.scenario;
      const handle = {};
      this.handles.push(handle);
      handle.step = this.startRun(
        undefined,
        named(flows[index % flows.length], `r${this.handles.length}`),
        {
          whenEnded: [(outcome) => void Object.assign(handle, { time: this.now, outcome })],
        },
      );
    }
  }

  *abortRun(index) {
    const step = this.handles[index % this.handles.length]?.step;
    if (step) yield* this.stop([step], aborted('by hand'));
  }

  startRun(parent, flow, options) {
    const step = this.create(parent, { isRun: !parent, whenEnded: [], ...options });
    this.hearing.dispatchFlow(this.open(step, flow));
    return step;
  }

  *open(step, flow) {
    const build = typeof flow === 'function' ? flow : this.builders[flow.kind];
    Object.assign(step, { kind: flow.kind, isWaiting: true, body: build(this, step, flow) });
    yield* this.resume(step);
  }

  // A step's body uses the rest. Each goes no further if the step has stopped.

  *goOn(step) {
    yield* this.checkpoint();
    if (step.outcome) yield WAIT;
  }

  *forever() {
    for (;;) yield WAIT;
  }

  /** Starts a child. With `then` it is not awaited. */
  *start(parent, flow, options = {}) {
    if (!options.isCleanup) yield* this.checkpoint();
    if (parent.outcome && !options.isCleanup) return undefined;
    const step = this.create(parent, options);
    yield* this.open(step, flow);
    return step;
  }

  /** Runs a child, and gives its outcome. */
  *attempt(parent, flow, handles) {
    const child = yield* this.start(parent, flow, { handles });
    while (!child?.hasEnded) yield WAIT;
    yield* this.goOn(parent);
    return child.outcome;
  }

  *run(parent, flow) {
    return (yield* this.attempt(parent, flow)).value;
  }

  *send(step, action) {
    this.hearing.sending(step, () => this.dispatch(action));
    yield* this.goOn(step);
    return action;
  }

  /** Waits until `arrange` calls back, with what the wait is to give. */
  *until(step, arrange) {
    let result;
    step.promises++;
    arrange((value) => {
      result = { value };
      step.promises--;
      return this.resume(step);
    });
    while (!result) yield WAIT;
    return result.value;
  }

  /** Waits for a promise that the app resolves after `ms`. Nothing clears its timer. */
  promiseIn(step, ms) {
    return this.until(step, (wake) => this.after(ms, () => this.late(1, wake)));
  }

  *sleep(step, ms) {
    yield* this.run(step, function* (world, own) {
      yield* world.until(own, (wake) => {
        const clear = world.after(ms, wake);
        own.cleanups.push(() => void clear());
      });
    });
  }
}
