// The page of outbox.test.js. It uses the browser's own storages and locks.
import { openDB } from 'idb';
import localforage from 'localforage';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { idle, orchestra, task, until } from 'redux-orchestra';
import {
  createDurableFlow,
  discardJobs,
  outbox,
  outboxReducer,
  selectJobs,
  stages,
} from 'redux-orchestra/durable';

const post =
  (path) =>
  (arg, { idempotencyKey }) =>
    task(async ({ signal }) => {
      const headers = { 'Idempotency-Key': idempotencyKey, 'X-Name': arg.name ?? '' };
      const response = await fetch(`/api/${path}`, { method: 'POST', body: arg, headers, signal });
      if (!response.ok) throw response;
      return response.json();
    });
const stage = (name) => ({ run: post(name), undo: post(`undo-${name}`) });
const flows = {
  send: createDurableFlow('send', post('send')),
  lazy: createDurableFlow(
    'lazy',
    async () => (await import(`/api/${crypto.randomUUID()}`)).default,
  ),
  order: createDurableFlow(
    'order',
    stages()
      .add('reserve', stage('reserve'))
      .add('charge', stage('charge'))
      .add('mail', { run: post('mail') }),
  ),
};

export const types = [];
const log = (state = null, { type }) => (/^(send|order)\//.test(type) && types.push(type), state);
const store = legacy_createStore(
  combineReducers({ log, outbox: outboxReducer }),
  applyMiddleware(orchestra),
);
const storage = { localStorage, localforage }[location.search.slice(1)];
const owner = location.hash.slice(1);
store.dispatch(outbox({ flows: Object.values(flows), owner, storage, delay: 600_000 }));

/** Chromium keeps a value of over 64 kB in a file of its own, unless it compresses well. */
const filler = (size) =>
  Array.from({ length: size / 10 }, () => Math.random().toFixed(10).slice(2)).join('');

/** A text gets a second line of `size` characters. The server gives that line back as the result. */
export function start(name, arg, size = 200_000) {
  store.dispatch(flows[name](typeof arg === 'string' ? `${arg}\n${filler(size)}` : arg));
}

export const phases = () =>
  selectJobs(store.getState())
    .map(({ phase }) => phase)
    .join();
export const whenIdle = () => store.dispatch(idle()).then(() => types);

/** Writes ever smaller values until not a byte fits, and gives the name of the last error. */
export async function fillStorage() {
  const db = await openDB('filler', 1, { upgrade: (empty) => empty.createObjectStore('filler') });
  let failure;
  for (let size = 32_768, key = 0; size >= 1; key++) {
    const value = crypto.getRandomValues(new Uint8Array(size));
    await db.put('filler', value, key).catch((error) => ([failure, size] = [error, size / 2]));
  }
  return failure.name;
}

/** Stores a job as release 0.4 did, which took any depth. */
export async function storeNested(levels) {
  const arg = JSON.parse('['.repeat(levels) + ']'.repeat(levels));
  const record = { format: 1, flow: 'send', version: 1, queue: '', order: 1, stages: [], arg };
  const db = await openDB('redux-orchestra');
  await db.put('outbox', record, `redux-orchestra/outbox//deep${levels}`);
}

const originals = [];

/** Stores twenty files of 3 MB. With `isWaiting`, their callers wait on until they are sent. */
export async function storeFiles(isWaiting) {
  const bytes = new TextEncoder().encode(filler(3e6));
  for (let index = 0; index < 20; index++) {
    const file = new File([bytes], `${originals.length}.jpg`);
    originals.push(new WeakRef(file));
    store.dispatch(isWaiting ? flows.send(file) : flows.send.enqueue(file));
  }
  const refused = () => types.filter((type) => type === 'send/error').length;
  await store.dispatch(until((state) => selectJobs(state).length + refused() === originals.length));
}

export const countFiles = () => ({
  stored: selectJobs(store.getState()).length,
  originals: originals.filter((original) => original.deref()).length,
});

export const discardAll = () => store.dispatch(discardJobs());

export const fileWrites = { count: 0 };

export function countFileWrites() {
  const { put } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = function (value, key) {
    if ([value, value.arg].some((part) => part instanceof Blob)) fileWrites.count++;
    return put.call(this, value, key);
  };
}
