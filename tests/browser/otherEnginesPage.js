// The page of otherEngines.test.js. Its query is the port of the API.
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { orchestra, until } from 'redux-orchestra';
import {
  createDurableFlow,
  outbox,
  outboxReducer,
  retryJobs,
  selectJobs,
  synced,
} from 'redux-orchestra/durable';

const types = [];
const failures = [];

const send = createDurableFlow('send', async (body, { idempotencyKey, signal }) => {
  let response;
  try {
    const url = `http://127.0.0.1:${location.search.slice(1)}/${idempotencyKey}`;
    response = await fetch(url, { method: 'POST', body, signal });
    return await response.json();
  } catch (error) {
    failures.push(response ? 'cut' : 'lost');
    throw error;
  }
});

const log = (state = null, { type }) => (type.startsWith('send/') && types.push(type), state);
const { dispatch } = legacy_createStore(
  combineReducers({ log, outbox: outboxReducer }),
  applyMiddleware(orchestra),
);

/** Waits until that try has failed, or the job has ended against expectation. */
const afterTry = (count) =>
  dispatch(
    until((state) => {
      const [job] = selectJobs(state);
      return types.length > 1 || (job?.attempt === count && job.phase === 'retrying');
    }),
  );

async function play() {
  dispatch(outbox({ flows: [send], owner: '', delay: 600_000 }));
  if (!sessionStorage.hasWritten) {
    sessionStorage.hasWritten = true;
    dispatch(send('Hello'));
    await afterTry(1);
    if (types.length === 1) return location.reload();
  }
  await afterTry(1);
  await fetch('/online');
  dispatchEvent(new Event('online'));
  await afterTry(2);
  await dispatch([retryJobs(), synced()]);
  await fetch('/report', { method: 'POST', body: JSON.stringify({ types, failures }) });
}

void play();
