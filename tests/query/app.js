import { createOrchestra } from 'redux-orchestra';
import { outboxReducer, selectPending } from 'redux-orchestra/durable';
import { createOffline } from 'redux-orchestra/query';
import { createStorage } from '../durable/app.js';
import { createBrowser, withGlobals } from '../durable/tabs.js';
import { useClock, watch } from '../harness/store.js';
import { afterTest, flush } from '../harness/suite.js';
import { configureStore, createApi, fetchBaseQuery } from '../harness/toolkit.js';
import { createBackend, titleOf } from './backend.js';
import { prepareHeaders, taskEndpoints, taskRows } from './taskApi.js';

/** One device: a clock, a storage, a browser for its tabs, and a server. */
export function createDevice({
  clock = useClock(),
  storage = createStorage(),
  backend = createBackend(),
} = {}) {
  const device = {
    clock,
    storage,
    backend,
    browser: createBrowser(),
    /** Lets all happen that waits for no backoff. */
    async settle() {
      for (let count = 0; count < 4; count++) await clock.tick(5);
    },
    /** Brings the server back, and lets each backoff end. */
    async reconnect() {
      backend.isDown = false;
      await clock.tick(60_000);
      await device.settle();
    },
    storedKeys: (pattern) => [...storage.items.keys()].filter((key) => pattern.test(key)),
    async open(options) {
      const app = createTab(device, options);
      await device.settle();
      return app;
    },
  };
  return device;
}

/** A closed tab cannot reach the storage or the network any more. */
const whileAlive =
  (tab, code) =>
  (...args) =>
    tab.isDead ? new Promise(() => {}) : code(...args);

function createTaskApi(
  { backend },
  tab,
  { changes, more, wrap = (base) => base, fetchOptions, apiOptions },
) {
  const fetchFn = whileAlive(tab, backend.fetch);
  return createApi({
    baseQuery: wrap(
      fetchBaseQuery({ baseUrl: 'http://server', fetchFn, prepareHeaders, ...fetchOptions }),
    ),
    tagTypes: ['Task', 'Project'],
    keepUnusedDataFor: 1e6,
    endpoints: (build) => ({ ...taskEndpoints(build, changes), ...more?.(build) }),
    ...apiOptions,
  });
}

/** With `isPlain`, it is the same app without the entry. `offline` has more options for `createOffline`. */
export function createTab(device, options = {}) {
  const { user = 'ann', rows = taskRows, isPlain, isChecked = true } = options;
  const tab = device.browser.createTab();
  const api = createTaskApi(device, tab, options);
  const storage = Object.fromEntries(
    ['getAllKeys', 'getItem', 'setItem', 'removeItem'].map((name) => [
      name,
      whileAlive(tab, device.storage[name]),
    ]),
  );
  const offline =
    !isPlain &&
    createOffline(api, {
      owner: (state) => state.session.user,
      paused: (state) => state.session.isPaused,
      keep: ['getMe'],
      storage,
      rows,
      ...options.offline,
    });
  const [actions, errors] = [[], []];
  const inTab = () => (next) => (action) => withGlobals(tab.globals, () => next(action));
  const check = isChecked && { warnAfter: 1e9 };
  const store = configureStore({
    reducer: {
      session(state = { user }, action) {
        actions.push(action);
        return action.type === 'session' ? { ...state, ...action.payload } : state;
      },
      outbox: outboxReducer,
      [api.reducerPath]: api.reducer,
    },
    middleware: (get) =>
      get({ immutableCheck: check, serializableCheck: options.serializableCheck ?? check })
        .prepend(inTab, createOrchestra({ onError: (error) => errors.push(error) }))
        .concat(api.middleware),
  });
  const stop = offline ? store.dispatch(offline.start()) : () => {};
  afterTest(() => (stop(), flush()));

  const app = {
    ...store,
    ...{ api, offline, tab, actions, errors, stop },
    initiate: (name, ...args) => store.dispatch(api.endpoints[name].initiate(...args)),
    /** Calls an endpoint, and gives the state of its promise, which goes on changing. */
    async begin(name, ...args) {
      const call = watch(app.initiate(name, ...args));
      await device.settle();
      return call;
    },
    /** Gives what a call has resolved with. A query stays subscribed. */
    call: async (...args) => (await app.begin(...args)).value,
    fetch: (name, arg) => app.call(name, arg, { forceRefetch: true }),
    async run(step) {
      const run = watch(Promise.resolve(store.dispatch(step)));
      await device.settle();
      return run.value;
    },
    setSession: (payload) => app.run({ type: 'session', payload }),
    entry: (name, arg) => api.endpoints[name].select(arg)(store.getState()),
    data: (name, arg) => app.entry(name, arg).data,
    titles: (projectId = 1) => app.data('getTasks', projectId)?.map(titleOf),
    pending: () => selectPending(store.getState()),
    refused: () => offline.selectRefused(store.getState()),
    row: (id, kind = 'task') => offline.selectRow(store.getState(), kind, id),
    isOffline: () => offline.selectIsOffline(store.getState()),
    /** Collects each new value that a subscriber sees, as text. */
    record(select = () => app.titles()?.join()) {
      const seen = [select()];
      store.subscribe(() => seen.at(-1) === select() || seen.push(select()));
      return seen;
    },
    /** Closes the tab with no warning, and opens the app again. */
    reload(more) {
      tab.kill();
      return device.open({ ...options, ...more });
    },
  };
  return app;
}

/** An app that shows the first project's list, which has the tasks a and b. */
export async function openList(options, device = createDevice()) {
  const app = await device.open(options);
  await app.call('getTasks', 1);
  return { ...device, device, app };
}

/** The same, after the server has gone away. */
export async function openOfflineList(options) {
  const opened = await openList(options);
  opened.backend.isDown = true;
  return opened;
}

export const task = (title, projectId = 1) => ({ title, projectId });

/** A Standard Schema that takes what passes the test. */
export const schemaFor = (test) => ({
  '~standard': {
    version: 1,
    validate: (value) => (test(value) ? { value } : { issues: [{ message: 'No' }] }),
  },
});
