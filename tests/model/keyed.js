// What the docs say of the keyed builders, and of cancelAll and idle.
import { createLimit, inOrder } from './builders.js';
import { aborted, ok, upFrom, waitingFor, waitsFor } from './machine.js';
import { withSharedJournal } from './transactions.js';

const holdersOf = (world, name) =>
  world.holders.filter((one) => one.name === name).map((one) => one.step);

function hold(world, step, name, onLeave) {
  world.holders.push({ name, step });
  world.keyedKinds.add(name.split(' ')[0]);
  step.cleanups.push(() => {
    world.holders = world.holders.filter((one) => one.step !== step || one.name !== name);
    onLeave?.();
    for (const listener of world.onLeave) listener(step, name);
  });
}

/** Below its own key, a keyed builder just runs the step. */
const unlessNested = (kind, body, toFlow = ({ child }) => child) =>
  function* (world, step, flow) {
    const name = `${kind} ${flow.key}`;
    const holders = holdersOf(world, name);
    const isNested = [...upFrom(step)].some((outer) => holders.includes(outer));
    return yield* isNested
      ? world.run(step, toFlow(flow))
      : body(world, step, name, toFlow(flow), flow);
  };

function* latest(world, step, name, child, _, spares) {
  const older = holdersOf(world, name);
  hold(world, step, name, () => {
    const next = world.kept.get(name);
    if (next) world.late(1, () => (world.kept.get(name) === next ? world.resume(next) : []));
  });
  if (older.length) {
    world.kept.set(name, step);
    for (const one of older.toReversed()) {
      if (!(spares && one.isSpared)) yield* world.stop([one], aborted('superseded'));
    }
    yield* world.goOn(step);
    while (holdersOf(world, name).length > 1) yield 'wait';
    world.kept.delete(name);
  }
  return yield* world.run(step, child);
}

/** The wait under a key passes from call to call, until a step starts or no call is left. */
function* debounce(world, step, name, _, { ms, child, maxWait }) {
  const wait = world.waits.get(name) ?? { hurry: () => ((wait.isHurried = true), wait.start?.()) };
  world.waits.set(name, Object.assign(wait, { step, start: undefined }));
  if (maxWait !== undefined) wait.clear ??= world.after(maxWait, wait.hurry);
  const endWait = () => {
    if (world.waits.get(name) !== wait || wait.step !== step) return;
    world.waits.delete(name);
    wait.clear?.();
  };
  function* quiet(_, own) {
    const start = () => ((step.isSpared = wait.isHurried), endWait(), world.stop([own], ok()));
    if (wait.isHurried) yield* start();
    else {
      wait.start = start;
      const clear = world.after(ms, start);
      own.cleanups.push(() => void clear());
    }
    yield* world.forever();
  }
  step.onStop.push(endWait);
  return yield* latest(
    world,
    step,
    name,
    (_, own) => inOrder(world, own, [quiet, child]),
    {},
    true,
  );
}

function* flush(world, step, { key }) {
  const names = [...world.keyedKinds].map((kind) => `${kind} ${key}`);
  const holders = names.flatMap((name) => holdersOf(world, name));
  const waits = holders.length && ![...upFrom(step)].some((outer) => holders.includes(outer));
  const pending = new Set(waits ? holders : []);
  let hurried = world.waits.get(`latest ${key}`)?.step;
  world.onLeave.push((left, name) => {
    const wait = world.waits.get(name);
    if (waits && left === hurried && wait?.isHurried) pending.add((hurried = wait.step));
    if (pending.delete(left) && !pending.size) world.late(3, () => world.stop([step], ok()));
  });
  for (const name of names) {
    const { last, end } = (name.startsWith('throttle') && world.kept.get(name)) || {};
    yield* (last && !last.step.outcome ? end() : world.waits.get(name)?.hurry()) ?? [];
  }
  if (waits) yield* world.forever();
}

function* shared(world, step, name, child) {
  hold(world, step, name);
  while (world.kept.get(name)?.outcome) {
    const { whenFree, heirs } = world.kept.get(name);
    if (waitsFor(world.kept.get(name), step)) return yield* world.run(step, child);
    heirs.push(step);
    yield* world.until(step, (wake) => whenFree.push(wake));
  }
  const isFirst = !world.kept.has(name);
  const work =
    world.kept.get(name) ?? world.create(step, { isSharedWork: true, whenFree: [], heirs: [] });
  function* leave(caller) {
    if (!work.callers.includes(caller)) return;
    work.callers = work.callers.filter((other) => other !== caller);
    caller.follows = undefined;
    yield* world.unpin(caller);
  }
  step.follows = work;
  step.pins++;
  work.callers.push(step);
  step.onStop.push(() => (!work.outcome || waitsFor(work, step) ? leave(step) : []));
  if (isFirst) {
    world.kept.set(name, work);
    hold(world, work, name, () => {
      world.kept.delete(name);
      for (const wake of work.whenFree) world.late(1, wake);
    });
    withSharedJournal(work);
    work.whenEnded = [
      function* (outcome) {
        for (const caller of work.callers) yield* world.stop([caller], outcome);
        for (const caller of work.callers) yield* leave(caller);
      },
    ];
    yield* world.open(work, child);
  }
  yield* world.forever();
}

function* queue(world, step, name, child, { width }) {
  if (!holdersOf(world, name).length) world.kept.set(name, createLimit(world, width));
  let leave;
  hold(world, step, name, () => void leave());
  yield* world.until(step, (wake) => {
    leave = world.kept.get(name)((free) => ((leave = free), wake()));
  });
  return yield* world.run(step, child);
}

function closeWindow(world, name) {
  world.kept.get(name)?.clear();
  world.kept.delete(name);
}

function* throttle(world, step, { key, ms, child, trailing }) {
  const name = `throttle ${key}`;
  const open = world.kept.get(name);
  hold(world, step, name);
  if (open && !trailing) return undefined;
  if (open) {
    const older = open.last;
    let isDue = false;
    open.last = { step, wake: () => ((isDue = true), world.resume(step)) };
    if (older) yield* world.stop([older.step], ok());
    while (!isDue) yield 'wait';
  }
  if (ms) {
    const window = {};
    window.end = () => (closeWindow(world, name), window.last?.wake());
    window.clear = world.after(ms, window.end);
    world.kept.set(name, window);
    // A leading step that is aborted by hand, in the code that started it, gives the window back.
    let isFresh = !open;
    if (isFresh) world.late(0, () => void (isFresh = false));
    step.onStop.push(({ kind, value }) =>
      isFresh && kind === 'aborted' && value.cause === 'by hand' && world.kept.get(name) === window
        ? window.end()
        : [],
    );
  }
  return yield* world.run(step, child);
}

function onlyWatches(step, above = []) {
  // A step that waits for itself waits for something other than a watcher.
  if (step.outcome || above.includes(step)) return false;
  if (step.kind === 'watch') return true;
  const below = [...step.children, ...(step.follows ? [step.follows] : [])];
  return (
    !step.onStack &&
    !step.promises &&
    below.length > 0 &&
    below.every((one) => onlyWatches(one, [...above, step]))
  );
}

/** The runs, and the watchers' steps, but for those that a step is in. */
function otherWork(world, step) {
  const own = waitingFor(step);
  const watchers = world.hearing.listeners
    .filter(({ role }) => role === 'every')
    .map((one) => one.step);
  const isStep = (one) => watchers.includes(one.parent);
  const askers = [...world.askers].filter((asker) => !asker.outcome);
  const asking = askers.flatMap((asker) => [...waitingFor(asker, isStep)]);
  return [...world.runs, ...watchers.flatMap(({ children }) => children)]
    .filter((one) => !own.has(one) && !one.callers.length && (isStep(one) || !onlyWatches(one)))
    .map((one) => ({ step: one, isAsking: asking.includes(one) }));
}

/** Whether a watcher's step was set off, also through other watchers, by a shield that does more than watch. */
function isSpared(step, asker) {
  const excluded = waitingFor(asker);
  for (let answer = step; (answer = [...upFrom(answer)].find((one) => one.setOffBy));) {
    for (const one of waitingFor(answer.parent)) excluded.add(one);
    answer = answer.setOffBy;
    const isAtWork = (one) => one.isCleanup && !one.hasEnded && !onlyWatches(one);
    if ([...waitingFor(answer)].some((one) => isAtWork(one) && !excluded.has(one))) return true;
  }
  return false;
}

/** Looks at its turn, and then a little after `hasNews` holds. */
function* ask(world, step, hasNews, look) {
  world.askers.add(Object.assign(step, { hasNews, look }));
  step.cleanups.push(() => void world.askers.delete(step));
  yield* look(!world.hearing.isBusy);
  yield* world.forever();
}

export const keyed = {
  latest: unlessNested('latest', latest),
  flush,
  debounce: unlessNested(
    'latest',
    debounce,
    ({ ms, child }) =>
      (world, step) =>
        inOrder(world, step, [{ kind: 'delay', ms }, child]),
  ),
  shared: unlessNested('shared', shared),
  queue: unlessNested('queue', queue),
  throttle,
  *cancel(world, step, { key }) {
    const steps = [...world.keyedKinds].flatMap((kind) => holdersOf(world, `${kind} ${key}`));
    closeWindow(world, `throttle ${key}`);
    yield* world.stop(steps, aborted('cancelled'));
  },
  idle(world, step) {
    const isIdle = () =>
      otherWork(world, step).every((one) => one.isAsking || onlyWatches(one.step));
    return ask(world, step, isIdle, (mayEnd) =>
      mayEnd && isIdle() ? world.stop([step], ok()) : [],
    );
  },
  cancelAll(world, step) {
    const running = () =>
      otherWork(world, step)
        .map((one) => one.step)
        .filter((one) => !one.outcome && !isSpared(one, step));
    const isThrough = () => otherWork(world, step).every((one) => one.isAsking);
    return ask(
      world,
      step,
      () => running().length || isThrough(),
      function* (mayEnd) {
        if (running().length) return yield* world.stop(running(), aborted('cancelled'));
        if (!mayEnd || !isThrough()) return;
        for (const name of ['throttle k', 'throttle m']) {
          if (!holdersOf(world, name).length) closeWindow(world, name);
        }
        yield* world.stop([step], ok());
      },
    );
  },
};
