import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { createOrchestra, statusReducer } from 'redux-orchestra';
import {
  createDurableFlow,
  outbox,
  outboxReducer,
  selectJobs,
  selectPending,
  stages,
} from 'redux-orchestra/durable';
import { thunk } from 'redux-thunk';
import { deferred } from '../harness/store.js';
import { afterTest, flush } from '../harness/suite.js';
import { createBrowser, withGlobals } from './tabs.js';

export const SPARE = 'redux-orchestra/spare';
export const WRITER = 'redux-orchestra/writer';

const PAUSE = '@@test/pause';

/** A storage of AsyncStorage's shape. `before(operation, key, value)` may throw, or wait. */
export function createStorage({ items = new Map(), room = Infinity } = {}) {
  const used = (except) =>
    [...items].reduce((sum, [key, text]) => sum + (key === except ? 0 : text.length), 0);
  const storage = {
    items,
    before() {},
    getAllKeys: async () => (await storage.before('keys'), [...items.keys()]),
    getItem: async (key) => (await storage.before('get', key), items.get(key) ?? null),
    removeItem: async (key) => (await storage.before('remove', key), void items.delete(key)),
    async setItem(key, text) {
      await storage.before('set', key, text);
      if (room < Infinity && used(key) + text.length > room)
        throw new DOMException('Full', 'QuotaExceededError');
      items.set(key, text);
    },
    jobKeys: () => [...items.keys()].filter((key) => key.startsWith('redux-orchestra/outbox/')),
    records: () => storage.jobKeys().map((key) => JSON.parse(items.get(key))),
  };
  return storage;
}

/** A server whose requests are answered by hand, and two flows that call it. */
export function createServer() {
  const requests = [];
  const call = (name) => (arg, context) => {
    const request = { name, arg, ...context, ...deferred() };
    requests.push(request);
    return request.promise;
  };
  const stage = (name) => ({ run: call(name), undo: call(`undo ${name}`) });
  const list = stages()
    .add('reserve', stage('reserve'))
    .add('charge', stage('charge'))
    .add('mail', { run: call('mail') });
  const settle = (how) => async (value) => {
    await flush();
    requests.at(-1)[how](value);
    await flush();
  };
  return {
    requests,
    call,
    names: () => requests.map(({ name }) => name),
    args: () => requests.map(({ arg }) => arg),
    /** These two settle the newest request. */
    answer: settle('resolve'),
    refuse: settle('reject'),
    send: createDurableFlow('send', call('send')),
    order: createDurableFlow('order', list),
  };
}

/** A store with both reducers. `open` dispatches an outbox in the tab, which the test's end closes. */
export function createApp({ storage = createStorage(), tab, onAction, ...options } = {}) {
  const actions = [];
  const errors = [];
  const log = (state = null, action) => {
    if (/^(@@|orchestra\/)/.test(action.type)) return state;
    actions.push(action);
    onAction?.(action);
    return state;
  };
  const paused = (state = false, { type, payload }) => (type === PAUSE ? payload : state);
  const store = legacy_createStore(
    combineReducers({ log, paused, orchestra: statusReducer, outbox: outboxReducer }),
    applyMiddleware(createOrchestra({ onError: (error) => errors.push(error), ...options }), thunk),
  );
  const inTab = (code) => withGlobals(tab?.globals ?? { navigator: undefined }, code);
  return {
    ...store,
    storage,
    actions,
    errors,
    inTab,
    types: () => actions.map(({ type }) => type),
    jobs: () => selectJobs(store.getState()),
    pending: (flow) => selectPending(store.getState(), flow),
    /** For an outbox with `paused: (state) => state.paused`. */
    pause: (payload = true) => void store.dispatch({ type: PAUSE, payload }),
    open(flows, more) {
      const run = inTab(() => store.dispatch(outbox({ flows, owner: '', storage, ...more })));
      run.catch(() => {});
      afterTest(() => run.abort());
      return run;
    },
  };
}

/** Lets messages between tabs go back and forth. */
export async function settle() {
  for (let count = 0; count < 6; count++) await flush();
}

/** Tabs on one storage. The outbox of each pauses with its store. */
export function createTabs(flows, options, storage = createStorage()) {
  const browser = createBrowser();
  const openTab = (more, appOptions) => {
    const tab = browser.createTab();
    const app = createApp({ storage, tab, ...appOptions });
    const paused = (state) => state.paused;
    return { ...app, tab, box: app.open(flows, { paused, ...options, ...more }) };
  };
  return { browser, storage, openTab };
}

/** A local id, as `nanoid()` would give. */
export const localId = (name) => `local-${name}`.padEnd(21, '_');

export async function close(run) {
  run.abort();
  await run.catch(() => {});
}

/** A `decide` that holds a conflict, and lets a 400 or a 422 fail the job. */
export const failRefusals = (_, { status }) => ({ 400: 'fail', 412: 'hold', 422: 'fail' })[status];

export const refusal = (status = 400) => Object.assign(new Error(`Refused ${status}`), { status });
