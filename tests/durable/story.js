// Plays a user's story in up to three tabs, and gives what could be seen from outside.
//
// The user makes things, which may have a parent, and edits and deletes them. Each call is one write,
// with a number. An argument is `{ id, parent?, fields?, writes }`, where `writes` has those numbers.
import {
  cancelJob,
  createDurableFlow,
  discardJob,
  outbox,
  retryJob,
} from 'redux-orchestra/durable';
import { flush } from '../harness/suite.js';
import { createApp, failRefusals, localId } from './app.js';
import { failWith } from './noLoss.js';
import { createBrowser } from './tabs.js';

const never = new Promise(() => {});

export function applyTo(things, flow, { id, parent, fields }) {
  if (flow === 'create') things.set(id, { parent });
  else if (flow === 'remove') things.delete(id);
  else if (things.has(id)) things.set(id, { ...things.get(id), ...fields });
}

/** It honours idempotency keys, gives ids of its own, and refuses or holds the writes that say so. */
function createServer(writes, log) {
  const answers = new Map();
  const things = new Map();
  const serverIds = new Map();
  function answer(flow, arg) {
    const fates = arg.writes.map((number) => writes[number].fate);
    if (fates.includes('refused'))
      return { status: 422, write: arg.writes[fates.indexOf('refused')] };
    if (fates.includes('conflict') && !arg.isMended) return { status: 412 };
    const id = flow === 'create' ? serverIds.size + 1 : arg.id;
    if (flow === 'create') serverIds.set(arg.id, id);
    applyTo(things, flow, { ...arg, id });
    for (const write of arg.writes) log.push({ kind: 'applied', write });
    return { status: 200, id };
  }
  const serve = (flow, arg, key) =>
    answers.get(key) ?? answers.set(key, answer(flow, arg)).get(key);
  return { serve, things, serverIds };
}

function flowsFor(send, { hasOneQueue, hasNoOptions }) {
  const queue = ({ id }) => (hasOneQueue ? '' : `${id}`);
  const flow = (name, options) =>
    createDurableFlow(name, (arg, context) => send(name, arg, context), {
      queue,
      decide: hasNoOptions ? undefined : failRefusals,
      ...options,
    });
  const merge = (older, newer) =>
    older.id === newer.id
      ? {
          id: older.id,
          fields: { ...older.fields, ...newer.fields },
          writes: [...older.writes, ...newer.writes],
        }
      : undefined;
  return {
    create: flow('create', { creates: ({ id }) => id, serverId: ({ id }) => id }),
    edit: flow('edit', { merge }),
    remove: flow('remove'),
  };
}

/** With `hasNoOptions` the outbox has its defaults, and a write is refused with one of `failures`. */
export async function play(story, clock) {
  const { tabs, concurrency, latency, events, hasNoOptions, failures } = story;
  const items = new Map();
  const browser = createBrowser();
  const log = [];
  const writes = [];
  const made = [];
  const inFlight = [];
  const apps = [];
  const server = createServer(writes, log);
  let operations = 0;
  let answersToLose = 0;

  const storedJobs = () =>
    [...items]
      .filter(([key]) => key.includes('/outbox/'))
      .map(([key, text]) => ({ id: key.split('/')[3], ...JSON.parse(text) }));
  const isAwake = (app) => !app.isDead && !app.tab.isFrozen && !app.tab.isSilent;

  function crash(app) {
    app.isDead = true;
    app.tab.kill();
  }

  /** A crash that is due comes before or after an operation of the storage. */
  async function operate(app, operation) {
    const mayCrash = () => app.crashIn-- === 0 && crash(app);
    mayCrash();
    if (app.isDead) return never;
    const result = operation();
    for (let ticks = latency[operations++ % latency.length]; ticks > 0; ticks--) await null;
    mayCrash();
    return app.isDead ? never : result;
  }

  function startApp() {
    const app = { tab: browser.createTab(), crashIn: Infinity, known: new Map() };
    app.flows = flowsFor(async (flow, arg, { idempotencyKey: key }) => {
      if (app.isDead) return never;
      log.push({ kind: 'sent', flow, arg, key });
      const answer = server.serve(flow, arg, key);
      await new Promise((resolve) => inFlight.push({ app, resolve }));
      if (answersToLose > 0 && answersToLose--) throw new TypeError('Failed to fetch');
      if (answer.status === 200) return { id: answer.id };
      return failWith(failures?.[answer.write % failures.length] ?? { thrown: answer });
    }, story);
    const storage = {
      getAllKeys: () => operate(app, () => [...items.keys()].reverse()),
      getItem: (key) => operate(app, () => items.get(key) ?? null),
      removeItem: (key) => operate(app, () => items.delete(key)),
      setItem: (key, text) =>
        operate(app, () => {
          items.set(key, text);
          if (!key.includes('/outbox/')) return;
          const { arg, held, group } = JSON.parse(text);
          const first = writes[arg.writes[0]];
          if (!first.isStored) log.push({ kind: 'stored', write: arg.writes[0] });
          first.isStored = true;
          for (const write of held ? (group?.arg ?? arg).writes : [])
            log.push({ kind: 'held', write });
        }),
    };
    const onAction = ({ type, meta, payload }) => {
      const [flow, kind] = type.split('/');
      if (app.isDead) return;
      const [write] = meta.arg.writes;
      writes[write].jobId = meta.jobId;
      log.push({ kind, write, payload });
      if (flow === 'create' && kind.startsWith('success')) app.known.set(meta.arg.id, payload.id);
    };
    Object.assign(app, createApp({ storage, tab: app.tab, onAction }));
    app.subscribe(() => {
      for (const { id, flow, arg, reason } of app.isDead ? [] : app.pending()) {
        if (reason === 'blocked') log.push({ kind: 'held', write: arg.writes[0] });
        const held = flow === 'create' ? arg.parent : arg.id;
        if (app.known.has(held)) log.push({ kind: 'stale', id });
      }
    });
    const options = hasNoOptions ? {} : { delay: 0, concurrency, paused: (state) => state.paused };
    app.run = app.inTab(() =>
      app.dispatch(outbox({ flows: Object.values(app.flows), owner: '', storage, ...options })),
    );
    app.run.catch((error) => app.isDead || app.isClosing || log.push({ kind: 'failure', error }));
    return app;
  }

  function write(app, { type: flow, pick, fate, usesLocalId }) {
    // A tab knows the things that it has made, and those that are stored.
    const known = made.filter((one) => one.app === app || writes[one.write].isStored);
    const thing = known[pick % (known.length + Number(flow === 'create'))]?.id;
    if (!thing && flow !== 'create') return;
    const number = writes.length;
    const named = usesLocalId ? thing : (app.known.get(thing) ?? thing);
    // Some edits link the thing to the newest one, and so need a second id.
    const link = flow === 'edit' && number % 4 === 0 ? known.at(-1).id : undefined;
    const fields = flow === 'edit' ? { [`field${number % 3}`]: number } : undefined;
    const id = flow === 'create' ? localId(number) : thing;
    writes.push({ flow, fate, id, needs: thing, link, fields, app });
    if (flow === 'create') made.push({ id, write: number, app });
    log.push({ kind: 'made', write: number });
    const arg =
      flow === 'create'
        ? { id, parent: named }
        : { id: named, fields: link ? { ...fields, link } : fields };
    app.dispatch(app.flows[flow]({ ...arg, writes: [number] }));
  }

  function steer(app, { type, pick }) {
    const jobs = app.pending().filter(({ reason }) => type !== 'mend' || reason === 'held');
    const job = jobs[pick % jobs.length];
    if (!job) return;
    const arg = job.mergedArg ?? job.arg;
    log.push({ kind: type, write: job.arg.writes[0] });
    const step = {
      mend: () => retryJob(job.id, { arg: { ...arg, isMended: true } }),
      cancel: () => cancelJob(job.id),
      cancelUnsent: () => cancelJob(job.id, { ifUnsent: true }),
      discard: () => discardJob(job.id),
    }[type]();
    app.dispatch(step).then(
      (isDone) => isDone && type === 'discard' && log.push({ kind: 'discarded', jobId: job.id }),
      (error) => app.isDead || log.push({ kind: 'failure', error }),
    );
  }

  async function pass(ms = hasNoOptions ? 1000 : 100) {
    await flush();
    await flush();
    const next = inFlight.findIndex(({ app }) => app.isDead || !app.tab.isSilent);
    if (next >= 0) inFlight.splice(next, 1)[0].resolve();
    clock.tickNow(ms);
    await flush();
    for (let index = 0; index < tabs; index++)
      if (!apps[index] || apps[index].isDead) apps[index] = startApp();
  }

  await pass();
  for (const event of events) {
    const app = apps[event.tab % tabs];
    const { type, pick } = event;
    if (type === 'wait') await pass();
    else if (type === 'lose') answersToLose++;
    else if (type === 'silence' && isAwake(app)) {
      await flush();
      app.tab.fallSilent();
      for (let count = 0; count < pick; count++) await pass(1000);
    } else if (app.tab.isSilent) app.tab.wake();
    else if (type === 'silence') continue;
    else if (type === 'freeze')
      await flush().then(() => app.isDead || app.tab[app.tab.isFrozen ? 'resume' : 'freeze']());
    else if (!isAwake(app)) continue;
    else if (type === 'crash') app.crashIn = pick;
    else if (type === 'pause') app.pause(!app.getState().paused);
    else if (type in app.flows) write(app, event);
    else steer(app, event);
  }

  await flush();
  for (const app of apps) {
    app.crashIn = Infinity;
    if (app.tab.isFrozen && !app.isDead) app.tab.resume();
    if (app.tab.isSilent) app.tab.wake();
    app.pause(false);
  }
  // A question to a tab that has crashed takes five seconds.
  const isBusy = () =>
    inFlight.length || apps.some((app) => app.pending().some(({ reason }) => !reason));
  const mostPasses = hasNoOptions ? 60 : 400;
  for (let count = 0, calm = 0; count < mostPasses && calm < 8; count++) {
    await pass();
    calm = isBusy() ? 0 : calm + 1;
  }
  const seen = {
    log: log.slice(),
    writes,
    server,
    stored: storedJobs().sort((a, b) => a.order - b.order),
    pending: apps.map((app) => app.pending()),
  };
  for (const app of apps) {
    app.isDead = true;
    app.run.abort();
  }
  return seen;
}
