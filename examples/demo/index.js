// `npm start` runs this. With a file name as its argument, it also draws the last flow there.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { configureStore, createAsyncThunk, miniSerializeError } from '@reduxjs/toolkit';
import { createOrchestra, parallel, retry } from 'redux-orchestra';
import { createTrace } from 'redux-orchestra/trace';
import { startServer } from './server.js';

const server = await startServer();
const origin = `http://127.0.0.1:${server.address().port}`;

const trace = createTrace();
const orchestra = createOrchestra({ observer: trace.observer, serializeError: miniSerializeError });
const logger = () => (next) => (action) => {
  console.log(`  ${action.type}`);
  return next(action);
};
const { dispatch } = configureStore({
  reducer: (state = null) => state,
  middleware: (get) => get().prepend(orchestra).concat(logger),
});

/** An ordinary createAsyncThunk that fetches `/name`, which takes the server `ms`. */
const load = (name, ms) =>
  createAsyncThunk(name, async (_, { signal }) => {
    const response = await fetch(`${origin}/${name}?ms=${ms}`, { signal });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return response.json();
  })();

async function show(title, play) {
  console.log(`\n${title}\n`);
  const first = trace.spans.length;
  console.log('  =>', await play());
  const spans = trace.spans.slice(first);
  console.log(`\n${trace.toText(spans).replace(/^/gm, '  ')}`);
  return spans;
}

await show('1. A nested array: the user, then posts and teams together', () =>
  dispatch([{ type: 'opened' }, load('user', 40), [load('posts', 90), load('teams', 60)]]),
);

await show('2. A group that runs two requests at a time', () =>
  dispatch({
    types: ['SYNC_START', 'SYNC_SUCCESS', 'SYNC_ERROR'],
    payload: ['mail', 'news', 'photos', 'music'].map((name) => () => load(name, 60)),
    concurrency: 2,
  }).unwrap(),
);

await show('3. An abort that the server sees', async () => {
  const run = dispatch([load('report', 60_000), { type: 'never' }]);
  await once(server, 'request');
  run.abort('changed my mind');
  const [[path], error] = await Promise.all([once(server, 'hangUp'), run.catch((error) => error)]);
  return `${error.name}, and the server saw ${path} close`;
});

const last = await show('4. A failure that stops the flow, after a retry that worked', () =>
  dispatch([
    load('user', 50),
    parallel(
      [
        retry(load('flaky', 40), { delay: 50 }),
        load('video', 60_000),
        load('posts', 60),
        load('broken', 60),
      ],
      { concurrency: 2 },
    ),
    { type: 'never' },
  ]).catch((error) => `rejected: ${error.message}`),
);

if (process.argv[2]) writeFileSync(process.argv[2], `${trace.toSvg(last)}\n`);
server.closeAllConnections();
server.close();
