// The model's steps, and the first rule of the core. Everything here is a generator, so that a woken
// flow can be held in the middle of whatever it is doing. Nothing in this folder's model uses src/.

/** A step's body yields this when it waits. */
export const WAIT = 'wait';
/** Anything yields this to let a waiter go first. */
export const PAUSE = 'pause';

export const ok = (value) => ({ kind: 'ok', value });
export const failed = (value) => ({ kind: 'failed', value });
export const aborted = (cause) => ({ kind: 'aborted', value: { name: 'AbortError', cause } });

export const isFailure = ({ kind }) => kind !== 'ok' && kind !== 'aborted';
export const notOk = ({ kind }) => kind !== 'ok';

export function finish(generator) {
  const { done, value } = generator.next();
  if (!done) throw new Error('The model paused where it must not');
  return value;
}

export function* upFrom(step) {
  for (; step; step = step.parent) yield step;
}

/** A step and all that wait for it. */
export function waitingFor(step, isLast = () => false) {
  const found = new Set([step]);
  for (const one of found) {
    if (isLast(one)) continue;
    for (const caller of one.callers) found.add(caller);
    if (one.parent && !one.isSharedWork) found.add(one.parent);
  }
  return found;
}

/** Whether shared work cannot end before a step has. Its heirs wait for it, to start anew. */
export function waitsFor(work, step) {
  const found = waitingFor(step);
  for (const one of found) {
    for (const heir of one.heirs?.filter(({ outcome }) => !outcome) ?? []) {
      for (const above of waitingFor(heir)) found.add(above);
    }
  }
  return found.has(work);
}

/** The table of docs/architecture.md. */
function winner(old, next, from) {
  if (!old) return next;
  if (next.kind === 'rollback') {
    const earlier = isFailure(old) ? old.value?.undos : undefined;
    const undos = [...new Set([...(earlier ?? []), ...next.value.undos])];
    const cause = earlier ? old.value.cause : isFailure(old) ? old.value : next.value.cause;
    const isSame = old.kind === 'rollback' && undos.length === earlier.length;
    return isSame ? old : { kind: 'rollback', value: { name: 'RollbackError', cause, undos } };
  }
  if (next.kind !== 'broken' || old.kind === 'rollback') return old;
  return from && (isFailure(old) || from.isCleanup) ? old : next;
}

/** Shared work goes on while a caller wants it who is not just other shared work in a circle. */
function isWanted(work) {
  const isLast = (step) => step === work || step.outcome || step.isCleanup;
  return work.callers.some((caller) =>
    [...waitingFor(caller, isLast)].some(
      (step) =>
        !step.outcome &&
        !step.callers.length &&
        (step.isCleanup ? !waitsFor(work, step) : step.isRun),
    ),
  );
}

export class Machine {
  now = 0;
  timers = [];
  /** What the docs call "a microtask late". They promise no order among these, so any is allowed. */
  lateJobs = [];
  hops = 0;
  runs = [];
  mustPause = false;

  /** `choose(count)` picks one of the orders that are allowed. */
  constructor(choose) {
    this.choose = choose;
  }

  after(ms, job) {
    const timer = { time: this.now + ms, job };
    this.timers.push(timer);
    return () => (this.timers = this.timers.filter((other) => other !== timer));
  }

  /** `hops` is a guess at how late, which only says which order is tried first. */
  late(hops, job) {
    this.lateJobs.push({ due: this.hops + hops, job });
  }

  *checkpoint() {
    if (this.mustPause) yield PAUSE;
  }

  create(parent, options = {}) {
    const step = { parent, children: [], callers: [], onStop: [], cleanups: [], ...options };
    Object.assign(step, { pins: 0, onStack: 0, afterwards: [], hearsOfEnd: 0, promises: 0 });
    if (!step.isSharedWork) (parent?.children ?? this.runs).push(step);
    return step;
  }

  /** Runs code of a step's own, during which it cannot end. What that throws is its failure. */
  *own(step, code) {
    step.pins++;
    step.onStack++;
    try {
      yield* code;
    } catch (error) {
      if (error instanceof Error) throw error;
      yield* this.stop([step], failed(error));
    }
    yield* this.unpin(step);
    // A step that hears of a child's end may also end first. The docs leave that open.
    const endsFirst = step.afterwards.length && step.hearsOfEnd && this.choose(2);
    // So may a parent that is still starting this step. Its handler then goes before other runs' steps.
    if (step.afterwards.length && step.hasEnded && step.parent?.onStack && this.choose(2))
      step.parent.afterwards.push(...step.afterwards.splice(0));
    if (step.onStack === 1 && !endsFirst) yield* this.catchUp(step);
    step.onStack--;
  }

  *catchUp(step) {
    while (step.afterwards.length) yield* step.afterwards.shift();
  }

  /** Lets a step's body go on, unless the step has stopped. */
  *resume(step) {
    yield* this.checkpoint();
    if (step.outcome || !step.isWaiting) return;
    step.isWaiting = false;
    yield* this.own(step, this.drive(step));
  }

  *drive(step) {
    for (;;) {
      const { done, value } = step.body.next();
      if (done) return yield* this.stop([step], ok(value));
      if (value === WAIT) return void (step.isWaiting = true);
      yield value;
    }
  }

  /** Gives steps an outcome. All around them that do not handle it stop too, and then all below. `others` are further pairs of steps and an outcome, which stop in the same moment. */
  *stop(steps, outcome, ...others) {
    const mark = (step, next, list, from) => {
      if (step.hasEnded || winner(step.outcome, next, from) === step.outcome) return;
      step.outcome = winner(step.outcome, next, from);
      step.pins++;
      list.push(step);
    };
    const rise = (step) => {
      const { parent, outcome: own } = step;
      const [callers, parents] = [[], []];
      if (own.kind === 'ok') return [step];
      const isHandled = () => !parent.outcome && step.handles?.(own);
      if (parent && !step.isSharedWork && !isHandled()) mark(parent, own, parents, step);
      for (const caller of step.callers) mark(caller, own, callers, step);
      return [step, ...callers.flatMap(rise), ...parents.flatMap(rise)];
    };
    const toBranch = (cause) => {
      const own = cause.outcome;
      const abort = own.kind === 'aborted' ? own : aborted(isFailure(own) ? own.value : undefined);
      const branch = (step) => {
        const below = [];
        for (const child of step.children) if (!child.isCleanup) mark(child, abort, below);
        const { follows } = step;
        if (follows && !(follows.isSharedWork && isWanted(follows))) mark(follows, abort, below);
        return [step, ...below.flatMap(branch)];
      };
      return branch(cause);
    };
    const toBranches = ([some, next]) => {
      const first = [];
      for (const step of some) mark(step, next, first);
      return first.flatMap(rise).map(toBranch);
    };
    const branches = [[steps, outcome], ...others].flatMap(toBranches);
    for (const step of branches.flat()) {
      for (const hook of step.onStop.splice(0)) yield* hook(step.outcome) ?? [];
    }
    yield* this.letEnd(branches);
  }

  *letEnd([branch, ...rest]) {
    if (!branch) return;
    for (const step of branch) yield* this.unpin(step);
    // What a cause has stopped may wait until the cause's own code has returned.
    const [cause] = branch;
    const mayWait = rest.length && (cause.onStack || cause.isEndingAfterChild);
    if (mayWait && !this.choose(2)) cause.afterwards.push(this.letEnd(rest));
    else yield* this.letEnd(rest);
  }

  /** A stopped step ends when nothing pins it, its children have ended, and its cleanups have run. */
  *unpin(step) {
    for (;;) {
      yield* this.checkpoint();
      if (--step.pins || step.children.length || !step.outcome) return;
      if (!step.cleanups.length) return yield* this.end(step);
      step.pins++;
      try {
        yield* step.cleanups.pop()(step.outcome) ?? [];
      } catch (error) {
        if (error instanceof Error) throw error;
        yield* this.stop([step], { kind: 'broken', value: error });
      }
    }
  }

  *end(step) {
    const { parent, outcome } = step;
    step.hasEnded = true;
    for (const hook of step.whenEnded ?? []) yield* hook(outcome) ?? [];
    if (step.isSharedWork) return;
    const siblings = parent?.children ?? this.runs;
    siblings.splice(siblings.indexOf(step), 1);
    if (!parent) return;
    parent.pins++;
    if (outcome.kind === 'rollback' && parent.outcome) yield* this.stop([parent], outcome);
    if (!step.isCleanup) yield* this.checkpoint();
    parent.hearsOfEnd++;
    if (!step.then) yield* this.resume(parent);
    else if (step.isCleanup || !parent.outcome) yield* this.own(parent, step.then(outcome));
    parent.hearsOfEnd--;
    // A parent that ends with this child's end may do so within its own code.
    parent.isEndingAfterChild = parent.pins === 1 && !!parent.outcome && !parent.children.length;
    yield* this.unpin(parent);
    parent.isEndingAfterChild = false;
    if (!parent.onStack) yield* this.catchUp(parent);
  }
}
