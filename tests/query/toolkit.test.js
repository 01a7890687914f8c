import assert from 'node:assert/strict';
import { suite } from '../harness/suite.js';
import { configureStore, createApi, version } from '../harness/toolkit.js';
import { openList, task } from './app.js';

const test = suite(`what the entry relies on in Redux Toolkit ${version}`);

test("a queryFn's base query uses the very object that the queryFn got, also after it has ended", async () => {
  let lent, used;
  const api = createApi({
    baseQuery: (_, context) => ((used = context), { data: null }),
    endpoints: (build) => ({
      lend: build.mutation({
        queryFn: (_, context, __, baseQuery) => ((lent = { context, baseQuery }), { data: null }),
      }),
    }),
  });
  const store = configureStore({
    reducer: { api: api.reducer },
    middleware: (get) => get().concat(api.middleware),
  });
  await store.dispatch(api.endpoints.lend.initiate());
  await lent.baseQuery({});
  assert.ok(
    used === lent.context && !Object.isFrozen(used),
    "Toolkit no longer hands a queryFn's own `api` object to its base query. So `borrowBaseQuery` in src/query/toolkit.ts cannot set the endpoint's name, the try's signal and the idempotency key on it.",
  );
});

test("so a write's base query sees the endpoint, its extraOptions, and the signal of the try", async () => {
  const seen = [];
  const wrap = (base) => (args, api, extra) => (
    seen.push({ ...api, extra }),
    base(args, api, extra)
  );
  const changes = { addTask: { extraOptions: { region: 'eu' } } };
  const { app, backend, clock } = await openList({ wrap, changes, offline: { timeout: 100 } });
  backend.delay(/POST/);
  await app.begin('addTask', task('c'));
  const { endpoint, type, extra, signal } = seen.at(-1);
  assert.deepEqual(
    [endpoint, type, extra.region, signal.aborted],
    ['addTask', 'mutation', 'eu', false],
  );
  await clock.tick(100);
  assert.ok(signal.aborted);
});

test.run();
