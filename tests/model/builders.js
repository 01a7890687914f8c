// What the docs say of each step, but for keys, transactions and the store's work.
import { aborted, failed, isFailure, notOk, ok, waitingFor } from './machine.js';
import { failureBy } from './hearing.js';
import { takeBack, withJournal } from './transactions.js';

/**
 * Lets `width` of the jobs go at a time, each a little late. A job gets what frees its slot. Adding a
 * job gives what takes it out of the line again.
 */
export function createLimit(world, width) {
  const waiting = new Set();
  let active = 0;
  let granted = 0;
  const giveSlot = () => {
    const [job] = waiting;
    granted--;
    return waiting.delete(job) ? job(free) : free();
  };
  const grant = () => {
    if (active >= width || granted >= waiting.size) return;
    active++;
    granted++;
    world.late(1, giveSlot);
  };
  const free = () => world.late(4, () => void (active--, grant()));
  return (job) => (waiting.add(job), grant(), () => waiting.delete(job));
}

export function* inOrder(world, step, flows) {
  let result;
  for (const flow of flows) result = yield* world.run(step, flow);
  return result;
}

function* together(world, step, flows, { limit = Infinity, handles, progress, id } = {}) {
  if (!flows.length) return [];
  const results = [];
  let done = 0;
  const begin = (index, free) =>
    world.start(step, flows[index], {
      handles,
      *then({ kind, value }) {
        free?.();
        const settled =
          kind === 'ok' ? { status: 'fulfilled', value } : { status: 'rejected', reason: value };
        results[index] = handles ? settled : value;
        const isLast = ++done === flows.length;
        if (progress) world.hearing.sending(step, () => world.dispatch({ type: progress, id }));
        yield* world.checkpoint();
        if (isLast) yield* world.stop([step], ok(results));
      },
    });
  const take = createLimit(world, limit);
  step.promises += flows.length;
  for (const index of flows.keys()) {
    const beginNow = (free) => (step.promises--, begin(index, free));
    if (limit >= flows.length) yield* beginNow();
    else take((free) => (step.outcome ? undefined : world.own(step, beginNow(free))));
  }
  yield* world.forever();
}

/** Exactly one end action follows the start action. */
function* bracket(world, step, startAction, end) {
  step.cleanups.push(end);
  yield* world.send(step, startAction);
}

function* withStatus(world, step, { key, child }, name) {
  const runs = world.kept.get(`status ${key}`) ?? { live: 0, started: 0 };
  world.kept.set(`status ${key}`, runs);
  const number = ++runs.started;
  runs.live++;
  const status = () => ({ key, phase: runs.live ? 'pending' : runs.phase });
  const send = (action) => world.hearing.sending(step, () => world.dispatch(action));
  const decide = (phase) => {
    const isOpen = !runs.phase || runs.phase === 'aborted' || number === runs.started;
    if (isOpen || (phase !== 'aborted' && number >= runs.by))
      Object.assign(runs, { phase, by: number });
  };
  yield* bracket(world, step, { type: `${name}/start`, status: status() }, ({ kind }) => {
    const phase = { ok: 'success', aborted: 'aborted' }[kind] ?? 'error';
    if ((world.phases[key] ?? 'idle') === 'idle') runs.phase = undefined;
    decide(phase);
    runs.live--;
    try {
      send({ type: `${name}/${phase.replace('aborted', 'abort')}`, status: status() });
    } catch (error) {
      decide('error');
      throw error;
    } finally {
      const stored = world.phases[key] ?? 'idle';
      try {
        if (stored !== 'idle' && stored !== status().phase)
          send({ type: 'orchestra/status', status: status() });
      } catch {
        // That goes to onError.
      }
    }
  });
  return yield* world.run(step, child);
}

/** Cleanups run after a success while the step is still live, and otherwise once it has stopped. */
function withCleanup(world, step, cleanup) {
  const left = cleanup ? [cleanup] : [];
  function* succeed(value) {
    const then = () => world.stop([step], ok(value));
    if (left.length) yield* world.start(step, left.pop(), { isCleanup: true, then });
    else yield* then();
  }
  step.cleanups.push(() => succeed());
  return succeed;
}

/** A createAsyncThunk. `guarded` ones have the condition that none is loading. */
function* request(world, step, flow, isRepeat) {
  const { id, ms, fails, guarded } = flow;
  const send = (stage) => world.dispatch({ type: `${id}/${stage}`, isRequest: true });
  if (guarded && world.loading) {
    const others = isRepeat ? [] : [...world.aborting];
    yield* world.until(step, (wake) => world.late(1, wake));
    if (!others.length) return undefined;
    for (const other of others) {
      if (!other.isOver) yield* world.until(step, (wake) => other.waiting.push(wake));
    }
    yield* world.until(step, (wake) => world.late(2, wake));
    return yield* request(world, step, flow, true);
  }

  const own = { waiting: [] };
  const settle = (stage, outcome) => {
    if (own.stage) return;
    own.stage = stage;
    world.late(2, () => {
      own.wasSent = true;
      world.aborting.delete(own);
      send(stage);
      world.late(2, function* () {
        yield* world.stop([step], outcome);
        own.isOver = true;
        for (const wake of own.waiting) world.late(1, wake);
      });
    });
  };
  const abort = () => {
    if (own.wasSent) return;
    settle('rejected', aborted());
    world.aborting.add(own);
    step.pins++;
    own.waiting.push(() => world.unpin(step));
  };
  world.hearing.sending(step, () => send('pending'));
  const outcome = fails ? failed({ message: id }) : ok(id);
  world.after(ms, () => world.late(1, () => settle(fails ? 'rejected' : 'fulfilled', outcome)));
  if (step.outcome) abort();
  else step.onStop.push(({ kind }) => void (kind === 'aborted' && abort()));
  step.promises++;
  yield* world.forever();
}

export const matcher = (types) => (action) => types.includes(action.type) && action;

const CLOSED = { name: 'Error' };

/** Gives every step of a flow the inbox around it. */
function withBox(flow, box) {
  const copy = { ...flow, box, children: flow.children?.map((child) => withBox(child, box)) };
  for (const field of ['child', 'other', 'cleanup']) copy[field] &&= withBox(flow[field], box);
  return copy;
}

export const builders = {
  request: (world, step, flow) => request(world, step, flow),
  action: (world, step, { type, id }) => world.send(step, { type, id }),
  clear: (world, step, { key }) =>
    world.send(step, { type: 'orchestra/clear', status: { key, phase: 'idle' } }),
  clearAll: (world, step) => world.send(step, { type: 'orchestra/clearAll' }),
  *nothing() {},
  *throws(world, _, { id }) {
    world.log(`call ${id}`);
    yield* [];
    throw `${id} threw`;
  },
  *promise(world, step, { id, ms, failures, canAbort }) {
    const call = world.tally(id);
    world.log(`call ${id}`);
    if (canAbort)
      step.onStop.push(({ kind }) => void (kind === 'aborted' && world.log(`abort ${id}`)));
    yield* world.promiseIn(step, ms);
    if (call <= failures) throw `${id} failed`;
    return id;
  },
  *abortRun(world, step, { index }) {
    yield* world.abortRun(index);
    yield* world.goOn(step);
  },
  delay: (world, step, { ms }) => world.sleep(step, ms),
  *waitFor(world, step, { types }) {
    world.hearing.waitFor(step, matcher(types));
    yield* world.forever();
  },
  *until(world, step, { count }) {
    const look = () => world.count >= count && world.count;
    if (look()) return look();
    world.hearing.waitFor(step, look);
    yield* world.forever();
  },

  sequence: (world, step, { children }) => inOrder(world, step, children),
  parallel: (world, step, flow) => together(world, step, flow.children, flow),
  settled: (world, step, flow) => together(world, step, flow.children, { ...flow, handles: notOk }),
  *race(world, step, { children, isRecord }) {
    const entrants = [...children.entries()].filter(([, { kind }]) => kind !== 'nothing');
    let live = entrants.length;
    if (!live) return undefined;
    for (const [index, child] of entrants) {
      yield* world.start(step, child, {
        handles: ({ kind }) => kind === 'aborted' && --live > 0,
        *then({ kind, value }) {
          if (kind === 'ok')
            yield* world.stop([step], ok(isRecord ? { [`n${index}`]: value } : value));
        },
      });
    }
    yield* world.forever();
  },
  *group(world, step, { types, children, inOrder: isSequence, limit }) {
    yield* bracket(world, step, { type: types[0] }, ({ kind, value }) => {
      const type = types[{ ok: 1, aborted: 3 }[kind] ?? 2];
      world.hearing.sending(step, () =>
        world.dispatch({ type, reported: kind === 'ok' ? undefined : value }),
      );
    });
    return yield* isSequence
      ? inOrder(world, step, children)
      : together(world, step, children, { limit });
  },
  flow: (world, step, flow) => withStatus(world, step, flow, flow.key),
  *keyedFlow(world, step, { key, child }) {
    world.keyedRuns.set(step, key);
    step.cleanups.push(() => void world.keyedRuns.delete(step));
    return yield* withStatus(world, step, { key: `f/${key}`, child }, 'f');
  },
  *cancelKeyed(world, step, { key }) {
    const isTarget = (run) => world.keyedRuns.get(run) === key && !waitingFor(step).has(run);
    yield* world.stop([...world.keyedRuns.keys()].filter(isTarget), aborted('cancelled'));
  },
  asyncCallback: (world, step, flow) => inOrder(world, step, [{ ...flow, kind: 'promise' }]),
  track: (world, step, flow) => withStatus(world, step, flow, 'orchestra'),

  chain: (world, step, { child, other }) => inOrder(world, step, [child, other]),
  *recursion(world, step, { child, rounds }) {
    return yield* inOrder(world, step, Array(rounds).fill(child));
  },
  *when(world, step, { child }) {
    return world.count % 3 ? yield* world.run(step, child) : undefined;
  },
  *recover(world, step, { child, other }) {
    const outcome = yield* world.attempt(step, child, isFailure);
    return outcome.kind === 'ok' ? outcome.value : yield* world.run(step, other);
  },
  *ensure(world, step, { child, other }) {
    const succeed = withCleanup(world, step, other);
    yield* succeed(yield* world.run(step, child));
    yield* world.forever();
  },
  *shield(world, step, { child }) {
    const then = (outcome) => world.stop([step], outcome);
    yield* world.start(step, child, { isCleanup: true, then });
    yield* world.forever();
  },
  *timeout(world, step, { ms, child }) {
    const clear = world.after(ms, () => world.stop([step], failed({ name: 'TimeoutError' })));
    step.cleanups.push(() => void clear());
    return yield* world.run(step, child);
  },
  *retry(world, step, { child, attempts, ms, resetAfter = Infinity, giveUp }) {
    const isInTransaction = withJournal(step);
    for (let attempt = 1; ; attempt++) {
      const began = world.now;
      let lasted;
      const outcome = yield* world.attempt(step, child, (one) => {
        // Resets are bounded by the horizon, since they take time.
        if (lasted === undefined && (lasted = world.now - began) >= resetAfter) attempt = 1;
        return isFailure(one) && attempt < attempts;
      });
      if (outcome.kind === 'ok') return outcome.value;
      if (attempt === giveUp) yield* world.stop([step], outcome);
      yield* world.goOn(step);
      if (isInTransaction) yield* takeBack(world, step, outcome.value);
      if (ms) yield* world.sleep(step, ms);
    }
  },
  *poll(world, step, { id, child, ms, rounds }) {
    for (;;) {
      const result = yield* world.run(step, child);
      if (world.tally(id) >= rounds) return result;
      yield* world.sleep(step, ms);
    }
  },
  *abortOn(world, step, { types, child }) {
    const abort = (action) => world.stop([step], aborted(action));
    world.hearing.listen(step, 'abort', matcher(types), abort);
    return yield* world.run(step, child);
  },
  *failOn(world, step, { types, child }) {
    const fail = (action) => world.stop([step], failureBy(action));
    world.hearing.listen(step, 'fail', matcher(types), fail);
    return yield* world.run(step, child);
  },
  *watch(world, step, { id, types, child }) {
    world.hearing.listen(step, 'every', matcher(types), function* () {
      const { sender } = world.hearing.actions[world.hearing.round.heard - 1];
      const options = { handles: () => true, *then() {}, setOffBy: sender };
      if (world.tally(id) <= 3) yield* world.start(step, child, options);
    });
    yield* world.forever();
  },
  *stream(world, step, { id, child, times, ending, limit }) {
    let waiting = 0;
    let isOver = false;
    let hasEnded = false;
    const wake = () => (step.children.length ? [] : world.resume(step));
    for (const ms of times) {
      world.after(ms, function* () {
        if (isOver || step.outcome) return;
        if (++waiting > limit) yield* world.stop([step], failed({ name: 'RangeError' }));
        else yield* wake();
      });
    }
    if (ending) world.after(25, () => ((isOver = hasEnded = true), wake()));
    step.onStop.push(() => void world.log(`release ${id}`));
    for (;;) {
      if (waiting) {
        waiting--;
        yield* world.attempt(step, child, ({ kind }) => kind === 'aborted');
      } else if (hasEnded && ending === 'fail') throw `${id} dropped`;
      else if (hasEnded) return undefined;
      else yield 'wait';
    }
  },

  /** A task that awaits one call, and then says so. */
  *call(world, step, flow) {
    const outcome = yield* world.attempt(step, { ...flow, kind: 'promise' }, isFailure);
    const goOn = (wake) => () => (
      outcome.kind === 'ok' && world.log(`after ${flow.id}`),
      world.late(1, wake)
    );
    yield* world.until(step, (wake) => world.late(1, goOn(wake)));
    if (outcome.kind !== 'ok') throw outcome.value;
    return outcome.value;
  },

  *inbox(world, step, { types, child }) {
    const box = { kept: [], waiting: [] };
    // It goes on listening when its step has stopped.
    const ear = world.create(step, { isSharedWork: true });
    world.hearing.listen(ear, 'every', matcher(types), function* (action) {
      const taker = box.waiting.find(({ outcome }) => !outcome);
      if (taker) yield* world.stop([taker], ok(action));
      else box.kept.push(action);
    });
    step.cleanups.push(function* () {
      yield* world.stop([ear], ok());
      box.isClosed = true;
      for (const taker of box.waiting) yield* world.stop([taker], failed(CLOSED));
    });
    step.promises++;
    return yield* world.run(step, withBox(child, box));
  },
  *next(world, step, { box }) {
    if (box?.isClosed) throw CLOSED;
    if (!box || box.kept.length) return box?.kept.shift();
    box.waiting.push(step);
    yield* world.forever();
  },
  *drain(world, step, { box }) {
    yield* [];
    if (box?.isClosed) throw CLOSED;
    return box?.kept.splice(0);
  },

  /** A thunk that dispatches a flow and returns its run. */
  *thunk(world, step, { child }) {
    const run = world.hearing.sending(step, () => world.startRun(undefined, child));
    const settle = () =>
      world.late(1, function* () {
        run.callers = [];
        if (!notOk(run.outcome)) yield* world.stop([step], run.outcome);
        yield* world.unpin(step);
      });
    step.follows = run;
    step.pins++;
    run.callers.push(step);
    if (run.hasEnded) settle();
    else run.whenEnded.push(settle);
    if (run.outcome && notOk(run.outcome)) yield* world.stop([step], run.outcome);
    if (step.outcome?.kind === 'aborted') yield* world.stop([run], step.outcome);
    yield* world.forever();
  },

  /** Its function awaits each child in turn, or all of them, or none. */
  *task(world, step, { id, children, awaits, cleanup, forks, unwraps }) {
    const succeed = withCleanup(world, step, cleanup);
    step.onStop.push((outcome) => void (notOk(outcome) && world.log(`signal ${id}`)));
    let hasReturned = false;
    const finish = () => (hasReturned && !step.children.length ? succeed(id) : []);
    const dispatch = (flow) => {
      const options = { handles: forks ? ({ kind }) => kind === 'aborted' : notOk, then: finish };
      return step.outcome ? undefined : world.startRun(step, flow, options);
    };
    const settledOf = (child, hops) =>
      world.until(step, (wake) => {
        const later = () => world.late(hops, wake);
        if (child.hasEnded) later();
        else child.whenEnded.push(later);
      });

    if (awaits === 'each') {
      for (const flow of children) {
        const child = dispatch(flow);
        if (!child) yield* world.forever();
        yield* settledOf(child, unwraps ? 2 : 1);
        if (child.outcome.kind === 'ok') continue;
        yield* world.until(step, (wake) => world.late(1, wake));
        yield* world.stop(
          [step],
          isFailure(child.outcome) ? failed(child.outcome.value) : child.outcome,
        );
        yield* world.forever();
      }
    } else {
      const all = children.map(dispatch);
      if (step.outcome) yield* world.forever();
      if (awaits === 'all') for (const child of all) yield* settledOf(child, 1);
    }
    if (awaits) yield* world.until(step, (wake) => world.late(1, wake));
    hasReturned = true;
    yield* finish();
    yield* world.forever();
  },
};
