// The outbox and redux-offline, for Node and for a page. Each request is answered at once.
import { offline } from '@redux-offline/redux-offline';
import offlineDefaults from '@redux-offline/redux-offline/lib/defaults/index.js';
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import { idle, orchestra } from 'redux-orchestra';
import { createDurableFlow, outbox, outboxReducer, selectJobs } from 'redux-orchestra/durable';

const messageOf = (index) => ({ index, text: 'Hello from a tunnel' });

const untilState = (store, holds) =>
  new Promise((resolve) => {
    const unsubscribe = store.subscribe(() => holds(store.getState()) && resolve(unsubscribe()));
  });

async function timed(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) * 1e6;
}

/** An outbox whose requests wait until `drain` is called. Times are in ns. */
export function openOurs(storage) {
  let goOnline;
  const online = new Promise((resolve) => (goOnline = resolve));
  const send = createDurableFlow('send', ({ index }) => online.then(() => index));
  const sent = (count = 0, action) => count + Number(send.success.match(action));
  const store = createStore(
    combineReducers({ sent, outbox: outboxReducer }),
    applyMiddleware(orchestra),
  );
  const box = store.dispatch(outbox({ flows: [send], storage }));
  let made = 0;
  return {
    store: (count) =>
      timed(() => {
        const last = (made += count);
        const isListed = (state) => selectJobs(state).length + state.sent === last;
        // Reading the list after each action would measure the selector.
        let left = count;
        const stored = untilState(store, (state) => --left <= -count && isListed(state));
        for (let index = 0; index < count; index++) store.dispatch(send(messageOf(index)));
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

/** The time that redux-offline takes to drain so many actions, with its own persistence. */
export async function drainOffline(count, storage) {
  let setOnline;
  let onRehydrated;
  const rehydrated = new Promise((resolve) => (onRehydrated = resolve));
  const config = {
    ...(offlineDefaults.default ?? offlineDefaults),
    effect: async ({ index }) => index,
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
