// The page of outbox.test.js. It uses the browser's own storages and locks.
import localforage from 'localforage';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { idle, orchestra, task } from 'redux-orchestra';
import {
  createDurableFlow,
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
store.dispatch(outbox({ flows: Object.values(flows), storage, delay: 600_000 }));

export const start = (name, arg) => void store.dispatch(flows[name](arg));
export const phases = () =>
  selectJobs(store.getState())
    .map(({ phase }) => phase)
    .join();
export const whenIdle = () => store.dispatch(idle()).then(() => types);
