// Plays one scenario with at most one fault, and gives the log of what could be seen from outside.
import { cancelAll, task } from 'redux-orchestra';
import { cancelJob, createDurableFlow, outbox, retryJob, stages } from 'redux-orchestra/durable';
import { flush } from '../harness/suite.js';
import { createApp, failRefusals, refusal } from './app.js';
import { failWith } from './noLoss.js';
import { createBrowser } from './tabs.js';

/** For each flow, which of its stages have an undo. */
export const SHAPES = {
  one: [false],
  undone: [true],
  three: [true, true, false],
  gap: [true, false, true],
};

/** The ways in which a point can go wrong. */
export const FAULTS = ['stop', 'fail', 'full', 'late', 'silent', 'freeze'];

/** Each pass of the story takes a second. */
const PASS = 1000;
const TIMEOUT = 5 * PASS;
const FROZEN_PASSES = 4;
const LATE_PASSES = 12;

function flowsFor(send, { isDecideAsync, hasNoOptions }) {
  const decide = isDecideAsync ? async (...args) => failRefusals(...args) : failRefusals;
  const options = { queue: (arg) => arg.queue, decide: hasNoOptions ? undefined : decide };
  return Object.fromEntries(
    Object.entries(SHAPES).map(([name, undos]) => {
      const list = undos.reduce((earlier, hasUndo, stage) => {
        const call = (isUndo) => (arg, context) =>
          task(({ signal }) => send({ ...context, ...arg, stage, isUndo, signal }));
        return earlier.add(`s${stage}`, {
          run: call(false),
          undo: hasUndo ? call(true) : undefined,
        });
      }, stages());
      return [name, createDurableFlow(name, list, options)];
    }),
  );
}

/**
 * `fault` is `{ at, kind }`. At the point with that number the app is stopped or frozen, the operation
 * fails or is answered late or never, or the storage is full from then on.
 *
 * With `hasNoOptions` the outbox has its defaults, a refusal is the job's `failure`, and the user
 * leaves held jobs alone.
 */
export async function play(scenario, fault, clock) {
  const { jobs, tabs, lost, hanging, cancels, pauses, signOutAt, latency, concurrency } = scenario;
  const { hasNoOptions } = scenario;
  const never = new Promise(() => {});
  const items = new Map();
  const browser = createBrowser();
  const log = [];
  const ids = new Map();
  const answers = new Map();
  const inFlight = [];
  const apps = [];
  /** What is to happen at the start of a later pass, by its number. */
  const planned = [];
  let passes = 0;
  let points = 0;
  let requests = 0;
  let room = Infinity;

  const inPasses = (count) =>
    new Promise((resolve) => (planned[passes + count] ??= []).push(resolve));
  const used = (except) =>
    [...items].reduce((sum, [key, text]) => sum + (key === except ? 0 : text.length), 0);
  const recordOf = (job) =>
    [...items.values()]
      .map((text) => text[0] === '{' && JSON.parse(text))
      .find((one) => one.arg?.job === job);
  const cancel = (job) => {
    for (const app of apps)
      if (app && isAwake(app) && ids.has(job)) {
        app.note('asked', { job });
        app.dispatch(cancelJob(ids.get(job))).then(
          (isTaken) => isTaken && app.note('cancelled', { job }),
          () => {},
        );
      }
  };

  /** Stands before and after every storage operation and every request. */
  async function point(app) {
    if (app.isDead) return never;
    const number = points++;
    for (const { job, at } of cancels) if (at === number) cancel(job);
    if (signOutAt === number) {
      app.dispatch(cancelAll());
      app.note('closed');
    }
    const kind = fault?.at === number && fault.kind;
    if (kind === 'fail') throw new TypeError('Failed to fetch');
    if (kind === 'silent') return never;
    if (kind === 'full') room = Math.max(used(), 20_000 * !items.size);
    // An event has a task of its own.
    if (kind === 'freeze' && app.tab) setImmediate(() => freeze(app));
    if (kind === 'stop') {
      app.note('closed');
      Object.assign(app, { isDead: true, isLive: false });
      app.tab?.kill();
      return never;
    }
    for (let ticks = latency[number % latency.length]; ticks > 0; ticks--) await null;
    return app.isDead ? never : kind;
  }
  /** A late operation takes effect at once, since a storage keeps the order of its writes. */
  const between = async (app, operation) => {
    const before = await point(app);
    const result = await operation();
    const after = await point(app);
    if ([before, after].includes('late')) await inPasses(LATE_PASSES);
    // A page is frozen with an answer on its way.
    if ([before, after].includes('freeze') && app.tab) await flush().then(() => app.resumed);
    return result;
  };

  function freeze(app) {
    app.tab.freeze();
    app.note('frozen');
    app.resumed = inPasses(FROZEN_PASSES).then(() => {
      app.note('resumed');
      app.tab.resume();
    });
  }

  /** It deduplicates by key: a key that it has seen gets the same answer, and changes nothing. */
  function serve({ job, stage, isUndo, isMended, idempotencyKey }) {
    if (!answers.has(idempotencyKey)) {
      const { refusedAt, whenHeld } = jobs[job];
      const isRefused = !isUndo && !isMended && refusedAt === stage;
      answers.set(idempotencyKey, isRefused ? refusal(whenHeld ? 412 : 400) : `${job}.${stage}`);
      if (!isRefused) log.push({ kind: 'applied', job, stage, isUndo });
    }
    return answers.get(idempotencyKey);
  }

  /** The user mends or cancels each held job that the app shows. */
  function resolveHeld(app) {
    for (const { id, arg, reason } of app.jobs()) {
      if (reason !== 'held' || app.steering.has(id)) continue;
      const mend =
        jobs[arg.job].whenHeld === 'mend' && retryJob(id, { arg: { ...arg, isMended: true } });
      app.steering.add(id);
      app
        .dispatch([mend])
        .then((isMended) => isMended || cancel(arg.job))
        .catch(() => {})
        .then(() => app.steering.delete(id));
    }
  }

  function startApp(owner) {
    const app = { isLive: true, tab: tabs ? browser.createTab() : undefined, steering: new Set() };
    const open = new Set();
    app.note = (kind, fields) => app.isDead || log.push({ kind, app, owner, ...fields });
    app.flows = flowsFor(async (request) => {
      open.add(request);
      const atOnce = [...open].filter(({ signal }) => !signal.aborted).length;
      const isPaused = app.getState().paused;
      app.note('sent', { ...request, record: recordOf(request.job), atOnce, isPaused });
      const number = requests++;
      const answer = await between(app, () => {
        const given = serve(request);
        if (hanging.includes(number)) return never;
        return new Promise((resolve) => inFlight.push(() => resolve(given)));
      }).finally(() => open.delete(request));
      if (lost.includes(number)) throw new TypeError('Failed to fetch');
      if (answer instanceof Error) return failWith(jobs[request.job].failure ?? { thrown: answer });
      return answer;
    }, scenario);
    const storage = {
      getAllKeys: () => between(app, () => [...items.keys()].reverse()),
      getItem: (key) => between(app, () => items.get(key) ?? null),
      removeItem: (key) => between(app, () => items.delete(key)),
      setItem: (key, text) =>
        between(app, () => {
          if (room < Infinity && used(key) + text.length > room)
            throw new DOMException('', 'QuotaExceededError');
          items.set(key, text);
          if (text[0] !== '{') return;
          const { arg, held } = JSON.parse(text);
          log.push({ kind: held ? 'held' : 'stored', job: arg.job });
        }),
    };
    const onAction = ({ type, meta, payload }) => {
      if (type.endsWith('Elsewhere')) return;
      ids.set(meta.arg.job, meta.jobId);
      app.note(type.split('/')[1], { job: meta.arg.job, payload });
    };
    const store = createApp({ storage, tab: app.tab, onAction });
    const { dispatch, getState, pause } = store;
    Object.assign(app, { dispatch, getState, pause, jobs: store.jobs });
    const paused = (state) => state.paused;
    const limits = hasNoOptions ? {} : { delay: 0, timeout: TIMEOUT, concurrency, paused };
    const step = outbox({ flows: Object.values(app.flows), storage, owner, ...limits });
    app.run = store.inTab(() => store.dispatch(step));
    app.run.catch(() => (app.isLive = false));
    // Time runs backwards between two starts.
    clock.setTime(Date.now() - 60_000);
    return app;
  }

  const isAwake = (app) => app.isLive && !app.tab?.isFrozen;

  async function pass() {
    await flush();
    planned[++passes]?.forEach((resolve) => resolve());
    inFlight.shift()?.();
    const isPaused = pauses.some(({ from, length }) => passes >= from && passes < from + length);
    for (const app of hasNoOptions ? [] : apps.filter(isAwake)) {
      app.pause(isPaused);
      resolveHeld(app);
    }
    clock.tickNow(PASS);
    for (let index = 0; index < Math.max(tabs, 1); index++) {
      if (apps[index]?.isLive) continue;
      const isRestart = !!apps[index];
      apps[index] = startApp('ann');
      if (isRestart) for (const { job, at } of cancels) if (at === 'restart') cancel(job);
    }
  }

  // Another user of the device has the outbox open all the time.
  const other = startApp('bob');
  await pass();
  for (const [job, { flow, queue, tab, pause }] of jobs.entries()) {
    for (let count = 0; count < pause; count++) await pass();
    const app = apps[tab % apps.length];
    if (!isAwake(app)) continue;
    app.note('made', { job });
    if (!hasNoOptions) app.dispatch(app.flows[flow]({ job, queue }));
    else
      app
        .dispatch([
          app.flows[flow].enqueue({ job, queue }),
          () => void log.push({ kind: 'accepted', job }),
        ])
        .catch(() => {});
  }
  const isLeft = () =>
    jobs.some((_, job) => recordOf(job) && !(hasNoOptions && recordOf(job).held));
  const isOpen = (app) =>
    log.some(
      ({ kind, job, app: maker }) =>
        kind === 'made' &&
        maker === app &&
        !log.some((one) => one.job === job && !['made', 'start', 'asked'].includes(one.kind)),
    );
  const isBusy = () =>
    isLeft() || apps.some((app) => app.tab?.isFrozen || (app.isLive && isOpen(app)));
  const mostPasses = hasNoOptions ? 25 : 300;
  for (let count = 0; count < mostPasses && (count < 2 || isBusy()); count++) await pass();
  await flush();
  const seen = {
    log: log.slice(),
    points,
    isLeft: isLeft(),
    stored: jobs.map((_, job) => recordOf(job)),
  };
  for (const app of [other, ...apps]) {
    app.isDead = true;
    app.run.abort();
  }
  return seen;
}
