// Plays one scenario with at most one fault, and gives the log of what could be seen from outside.
import { cancelAll, task } from 'redux-orchestra';
import { cancelJob, createDurableFlow, outbox, stages } from 'redux-orchestra/durable';
import { flush } from '../harness/suite.js';
import { createApp, refusal } from './app.js';
import { createBrowser } from './tabs.js';

/** For each flow, which of its stages have an undo. */
export const SHAPES = {
  one: [false],
  undone: [true],
  three: [true, true, false],
  gap: [true, false, true],
};

function flowsFor(send) {
  const options = { queue: (arg) => arg.queue };
  return Object.fromEntries(
    Object.entries(SHAPES).map(([name, undos]) => {
      const list = undos.reduce((earlier, hasUndo, stage) => {
        const call = (isUndo) => (arg, context) =>
          task(({ signal }) => send({ job: arg.job, stage, isUndo, signal, ...context }));
        return earlier.add(`s${stage}`, {
          run: call(false),
          undo: hasUndo ? call(true) : undefined,
        });
      }, stages());
      return [name, createDurableFlow(name, list, options)];
    }),
  );
}

/** `fault` is `{ at, kind }`: at the point with that number the app is stopped, or the operation fails. */
export async function play({ jobs, tabs, lost, cancels, signOutAt, latency }, fault, clock) {
  const never = new Promise(() => {});
  const items = new Map();
  const browser = createBrowser();
  const log = [];
  const ids = new Map();
  const answers = new Map();
  const inFlight = [];
  const apps = [];
  let points = 0;
  let requests = 0;

  const recordOf = (job) =>
    [...items.values()]
      .map((text) => text[0] === '{' && JSON.parse(text))
      .find((one) => one.arg?.job === job);
  const cancel = (job) => {
    for (const app of apps)
      if (app?.isLive && ids.has(job))
        app.dispatch(cancelJob(ids.get(job))).then(
          (isTaken) => isTaken && app.note('cancelled', { job }),
          () => {},
        );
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
    if (fault?.at === number) {
      if (fault.kind === 'fail') throw new TypeError('Failed to fetch');
      app.note('closed');
      Object.assign(app, { isDead: true, isLive: false });
      app.tab?.kill();
      return never;
    }
    for (let ticks = latency[number % latency.length]; ticks > 0; ticks--) await null;
    if (app.isDead) return never;
  }
  const between = async (app, operation) => {
    await point(app);
    const result = await operation();
    await point(app);
    return result;
  };

  /** It deduplicates by key: a key that it has seen gets the same answer, and changes nothing. */
  function serve({ job, stage, isUndo, idempotencyKey }) {
    if (!answers.has(idempotencyKey)) {
      const isRefused = !isUndo && jobs[job].refusedAt === stage;
      answers.set(idempotencyKey, isRefused ? refusal() : `${job}.${stage}`);
      if (!isRefused) log.push({ kind: 'applied', job, stage, isUndo });
    }
    return answers.get(idempotencyKey);
  }

  function startApp(owner) {
    const app = { isLive: true, tab: tabs ? browser.createTab() : undefined };
    app.note = (kind, fields) => app.isDead || log.push({ kind, app, owner, ...fields });
    app.flows = flowsFor(async (request) => {
      app.note('sent', { ...request, record: recordOf(request.job) });
      const isLost = lost.includes(requests++);
      const answer = await between(app, () => {
        const given = serve(request);
        return new Promise((resolve) => inFlight.push(() => resolve(given)));
      });
      if (isLost) throw new TypeError('Failed to fetch');
      if (answer instanceof Error) throw answer;
      return answer;
    });
    const storage = {
      getAllKeys: () => between(app, () => [...items.keys()].reverse()),
      getItem: (key) => between(app, () => items.get(key) ?? null),
      removeItem: (key) => between(app, () => items.delete(key)),
      setItem: (key, text) =>
        between(app, () => {
          items.set(key, text);
          if (text[0] === '{') app.note('stored', { job: JSON.parse(text).arg.job });
        }),
    };
    const onAction = ({ type, meta, payload }) => {
      ids.set(meta.arg.job, meta.jobId);
      app.note(type.split('/')[1], { job: meta.arg.job, payload });
    };
    const store = createApp({ storage, tab: app.tab, onAction });
    app.dispatch = store.dispatch;
    const step = outbox({ flows: Object.values(app.flows), storage, owner, delay: 0 });
    app.run = store.inTab(() => store.dispatch(step));
    app.run.catch(() => (app.isLive = false));
    // Time runs backwards between two starts.
    clock.setTime(Date.now() - 60_000);
    return app;
  }

  async function pass() {
    await flush();
    inFlight.shift()?.();
    clock.tickNow(1);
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
    for (let passes = 0; passes < pause; passes++) await pass();
    const app = apps[tab % apps.length];
    if (!app.isLive) continue;
    app.note('made', { job });
    app.dispatch(app.flows[flow]({ job, queue }));
  }
  const isLeft = () => jobs.some((_, job) => recordOf(job));
  for (let passes = 0; passes < 300 && (passes < 2 || isLeft()); passes++) await pass();
  await flush();
  const seen = { log: log.slice(), points, isLeft: isLeft() };
  for (const app of [other, ...apps]) {
    app.isDead = true;
    app.run.abort();
  }
  return seen;
}
