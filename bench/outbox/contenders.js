// The outbox and its peers, for Node and for a page. Times are in ns, and latencies in ms.
import { offline } from '@redux-offline/redux-offline';
import offlineDefaults from '@redux-offline/redux-offline/lib/defaults/index.js';
import { MutationObserver, onlineManager, QueryClient } from '@tanstack/query-core';
import { persistQueryClientSubscribe } from '@tanstack/query-persist-client-core';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import { idle, orchestra } from 'redux-orchestra';
import { createDurableFlow, outbox, outboxReducer, selectJobs } from 'redux-orchestra/durable';

const messageOf = (index) => ({ index, text: 'Hello from a tunnel' });

const respond = async (value, latency) =>
  latency ? new Promise((resolve) => setTimeout(resolve, latency, value)) : value;

const untilState = (store, holds) =>
  new Promise((resolve) => {
    const unsubscribe = store.subscribe(() => holds(store.getState()) && resolve(unsubscribe()));
  });

async function timed(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) * 1e6;
}

/** An outbox whose requests wait until `drain` is called. It also runs on the last release. */
export function openOurs({ storage, latency, flowOptions, argOf = messageOf, onState } = {}) {
  let goOnline;
  const online = new Promise((resolve) => (goOnline = resolve));
  let onRequest;
  const firstRequest = new Promise((resolve) => (onRequest = resolve));
  const request = ({ index }) => (onRequest(), online.then(() => respond(index, latency)));
  const send = createDurableFlow('send', request, flowOptions);
  const sent = (count = 0, action) => count + Number(send.success.match(action));
  const store = createStore(
    combineReducers({ sent, outbox: outboxReducer }),
    applyMiddleware(orchestra),
  );
  if (onState) store.subscribe(() => onState(store.getState()));
  const box = store.dispatch(outbox({ flows: [send], owner: '', storage }));
  let made = 0;
  return {
    /** From now until the stored jobs are listed, and the first is sent. */
    open: (count) =>
      timed(async () => {
        await firstRequest;
        if (selectJobs(store.getState()).length !== (made = count))
          throw new Error('Jobs were not listed');
      }),
    store: (count) =>
      timed(() => {
        const last = made + count;
        const isListed = (state) => selectJobs(state).length + state.sent === last;
        // Reading the list after each start action would measure the selector.
        let starts = count;
        const stored = untilState(store, (state) => starts-- <= 0 && isListed(state));
        while (made < last) store.dispatch(send(argOf(made++)));
        return stored;
      }),
    drain: () =>
      timed(async () => {
        goOnline();
        await store.dispatch(idle());
        if (store.getState().sent !== made) throw new Error('Jobs were lost');
      }),
    close: () => (box.abort(), box.catch(() => {})),
  };
}

/** TanStack Query's paused mutations in one scope, saved to localStorage at most once a second. */
export async function drainQuery(count, latency) {
  const queryClient = new QueryClient();
  let timer;
  let newest;
  const save = () => (timer = localStorage.setItem('query', JSON.stringify(newest)));
  const persistClient = (state) => ((newest = state), void (timer ??= setTimeout(save, 1000)));
  const stop = persistQueryClientSubscribe({ queryClient, persister: { persistClient } });
  const options = { mutationFn: ({ index }) => respond(index, latency), scope: { id: 'outbox' } };
  onlineManager.setOnline(false);
  const results = Array.from({ length: count }, (_, index) =>
    new MutationObserver(queryClient, options).mutate(messageOf(index)),
  );
  await new Promise((resolve) => setTimeout(resolve, 100));
  onlineManager.setOnline(true);
  const time = await timed(() => Promise.all([queryClient.resumePausedMutations(), ...results]));
  stop();
  clearTimeout(timer);
  return time;
}

/** The time that redux-offline takes to drain so many actions, with its own persistence. */
export async function drainOffline(count, latency, storage) {
  let setOnline;
  let onRehydrated;
  const rehydrated = new Promise((resolve) => (onRehydrated = resolve));
  const config = {
    ...(offlineDefaults.default ?? offlineDefaults),
    effect: ({ index }) => respond(index, latency),
    detectNetwork: (callback) => (setOnline = (online) => callback({ online })),
    persistCallback: onRehydrated,
    persistOptions: storage ? { storage } : {},
  };
  const reducer = ({ sent = 0, ...rest } = {}, { type }) => ({
    ...rest,
    sent: sent + Number(type === 'sent'),
  });
  const store = createStore(reducer, offline(config));
  await rehydrated;
  setOnline(false);
  for (let index = 0; index < count; index++) {
    store.dispatch({
      type: 'send',
      meta: { offline: { effect: messageOf(index), commit: { type: 'sent' } } },
    });
  }
  await new Promise((resolve) => setTimeout(resolve, 100));
  const last = store.getState().sent + count;
  return timed(() => {
    const drained = untilState(store, ({ sent }) => sent === last);
    setOnline(true);
    return drained;
  });
}
