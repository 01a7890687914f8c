// Plays a story of two users' writes in up to two tabs, and checks each list after every notification.
// Each task has a `mark` that never changes, and each good title is a number above all before it.
import { discardJob } from 'redux-orchestra/durable';
import { createDevice, createTab } from './app.js';
import { createBackend } from './backend.js';
import { after } from './seeded.js';

export const USERS = ['ann', 'bob'];

const firstRows = (user) => ({
  projects: [{ id: 1 }],
  tasks: [1, 2].map((id) => ({ id, projectId: 1, title: '0', mark: `${user} ${id}`, version: 1 })),
});

/** The default has a random part, which no seed would fix. */
const delay = (attempt) => Math.min(500 * 2 ** attempt, 30_000);

/** Compares each list that a tab shows with those before it. */
function followList(app, world) {
  let user, shown, gone, titles, last;
  const fault = (text, { mark }) => world.faults.push(`${mark} ${text}`);
  app.subscribe(() => {
    // The cache is reset in answer to this action, before its dispatch returns.
    if (app.actions.at(-1).type === 'session' || app.tab.isDead) return;
    const { session } = app.getState();
    const rows = app.data('getTasks', 1);
    if (user !== session.user)
      [user, shown, gone, titles] = [session.user, [], new Set(), new Map()];
    else if (rows === last) return;
    last = rows;
    const marks = (rows ?? []).map(({ mark }) => mark);
    for (const [index, row] of (rows ?? []).entries()) {
      if (!row.mark.startsWith(user)) fault(`is shown to ${user}`, row);
      if (marks.indexOf(row.mark) < index && !world.mayDouble.has(row.mark))
        fault('shows twice', row);
      if (gone.has(row.mark) && !world.mayReturn.has(row.mark)) fault('has come back', row);
      if (Number(row.title) < titles.get(row.mark) && !world.mayGoBack(row.mark))
        fault('has an older title again', row);
      if (Number(row.title)) titles.set(row.mark, Number(row.title));
    }
    for (const row of shown.filter(({ mark }) => !marks.includes(mark))) {
      if (!world.mayVanish.has(row.mark)) fault('has vanished', row);
      gone.add(row.mark);
    }
    shown = rows ?? [];
    world.lists++;
  });
}

export async function play({ tabs: tabCount, latency, events }, clock) {
  const backend = createBackend(firstRows);
  const device = createDevice({ clock, backend });
  const world = {
    faults: [],
    writes: [],
    lists: 0,
    mayVanish: new Set(),
    mayReturn: new Set(),
    mayDouble: new Set(),
    // An edit of a row that is gone is refused, and a row that shows twice has two titles.
    mayGoBack: (mark) => world.mayVanish.has(mark) || world.mayDouble.has(mark),
  };
  let [user, answersToLose, turn] = [USERS[0], 0, 0];
  const nextLatency = () => latency[turn++ % latency.length];
  const firstTries = new Set();
  const tried = new Set();

  backend.fateOf = () => async (request, handle) => {
    const { method, body, path } = request;
    const isFirstTry = method === 'POST' && !tried.has(body.mark);
    if (isFirstTry) for (const set of [tried, firstTries]) set.add(body.mark);
    try {
      await after(nextLatency());
      if (backend.isDown) throw new TypeError('Failed to fetch');
      const row = backend.tablesOf(request.user).tasks.find(({ id }) => path === `/tasks/${id}`);
      const isForbidden = method === 'DELETE' && world.mayReturn.has(row?.mark);
      const response = isForbidden ? { status: 403, body: 'Forbidden' } : handle();
      await after(nextLatency());
      if (method !== 'GET' && answersToLose && answersToLose--)
        throw new TypeError('Failed to fetch');
      if (method === 'GET') allowDoubles(request.user, response.body);
      return response;
    } finally {
      if (isFirstTry) firstTries.delete(body.mark);
    }
  };

  /** The two cases in which the reference says that a row may show twice. */
  function allowDoubles(owner, rows) {
    const isStored = device.storedKeys(new RegExp(`/${owner}/.*getTasks`)).length;
    for (const { mark } of rows)
      if (firstTries.has(mark) || (tried.has(mark) && !isStored)) world.mayDouble.add(mark);
  }

  const apps = [];
  const everyApp = [];
  function open(index) {
    const app = (apps[index] = createTab(device, { user, isChecked: false, offline: { delay } }));
    everyApp.push(app);
    followList(app, world);
    app.initiate('getTasks', 1);
  }
  function signIn(next) {
    user = next;
    for (const app of apps) {
      app.dispatch({ type: 'session', payload: { user } });
      app.initiate('getTasks', 1);
    }
  }
  /** Once a write is queued or has succeeded, the list has it, or a later one. */
  function checkShown(app, { mark, title }) {
    const rows = app.data('getTasks', 1);
    const isShown = rows?.some((row) => row.mark === mark && !(Number(row.title) < Number(title)));
    if (rows && !isShown && !world.mayVanish.has(mark))
      world.faults.push(`write ${title} is hidden`);
  }
  function write(app, name, arg, fields) {
    const one = { name, user, ...fields };
    world.writes.push(one);
    app.initiate(name, arg).then((result) => {
      if (app.tab.isDead) return;
      one.result = result;
      if (result.data && !one.isBad && user === one.user) checkShown(app, one);
    });
  }

  function act({ type, tab, pick, isBad }, count) {
    const index = tab % tabCount;
    const app = apps[index];
    const rows = app.data('getTasks', 1) ?? [];
    const row = rows[pick % rows.length];
    const refused = app.refused()[pick % app.refused().length];
    const title = `${isBad ? 'bad ' : ''}${count}`;
    if (type === 'add') {
      const mark = `${user} new ${count}`;
      if (isBad) world.mayVanish.add(mark);
      write(app, 'addTask', { projectId: 1, title, mark }, { mark, title, isBad });
    } else if (type === 'edit' && row)
      write(app, 'editTask', { id: row.id, title }, { mark: row.mark, title, isBad });
    else if (type === 'remove' && row) {
      world.mayVanish.add(row.mark);
      if (isBad) world.mayReturn.add(row.mark);
      write(app, 'deleteTask', row.id, { mark: row.mark });
    } else if (type === 'discard' && refused)
      app.dispatch(discardJob(refused.jobId)).catch(() => {});
    else if (type === 'refetch') app.initiate('getTasks', 1, { forceRefetch: true });
    else if (type === 'lose') answersToLose++;
    else if (type === 'network') backend.isDown = !backend.isDown;
    else if (type === 'switch') signIn(USERS.find((other) => other !== user));
    else if (type === 'reload') {
      app.tab.kill();
      open(index);
    }
  }

  for (let index = 0; index < tabCount; index++) open(index);
  await clock.tick(1000);
  await device.settle();
  for (const [count, event] of events.entries()) {
    act(event, count + 1);
    await clock.tick(event.wait);
  }

  answersToLose = 0;
  const ends = [];
  for (const next of [user, USERS.find((other) => other !== user)]) {
    if (next !== user) signIn(next);
    for (let count = 0; count < 2; count++) await device.reconnect();
    // A list that met an outage with nothing stored has failed, as it does without the entry.
    for (const app of apps) if (app.entry('getTasks', 1).isError) await app.fetch('getTasks', 1);
    const held = apps[0].refused();
    for (const { jobId } of held) await apps[0].run(discardJob(jobId));
    await device.reconnect();
    const tabs = apps.map((app) => ({ rows: app.data('getTasks', 1), pending: app.pending() }));
    ends.push({ user, tabs, held, onServer: structuredClone(backend.tablesOf(user).tasks) });
  }
  for (const app of everyApp) app.stop();
  return {
    ...world,
    ends,
    backend,
    errors: everyApp.flatMap((app) => (app.tab.isDead ? [] : app.errors)),
  };
}
