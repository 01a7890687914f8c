// Each test takes its recipe from the docs, and checks what the docs promise of it.
import assert from 'node:assert/strict';
import {
  chain,
  latest,
  selectStatus,
  shared,
  shield,
  task,
  transaction,
  undoable,
} from 'redux-orchestra';
import { captureConsole, rejectionOf, useClock, watch } from '../harness/store.js';
import { afterTest, flush, suite } from '../harness/suite.js';
import { importExample } from './blocks.js';
import { replay } from './replay.js';

const test = suite('the recipes');

const recipe = (heading, setUp, page = 'guides/recipes') =>
  test(heading, async () => {
    const logged = captureConsole();
    const exports = await importExample(page, heading);
    assert.ok((await replay((world) => setUp(world, exports))) > 3);
    assert.deepEqual(logged, []);
  });

const isCalm = (world) => !world.aborted && !world.failed.length;
const gaps = (requests) => requests.slice(1).map(({ time }, index) => time - requests[index].time);

recipe('Type-ahead search', (world, { search }) => {
  let newest;
  world.mount({}, () => (next) => (action) => {
    if (search.success.match(action)) assert.equal(action.payload, newest);
    return next(action);
  });
  return {
    api: { search: (query, signal) => world.request(query, () => query, signal) },
    events: ['r', 're', 'red'].map((query) => () => world.start(search((newest = query)))),
    timersRace: true,
    atEnd() {
      assert.ok(world.runs.every(({ state }) => state === 'fulfilled'));
      if (isCalm(world)) assert.equal(world.payloads('search/success').at(-1), 'red');
    },
  };
});

recipe('Polling', (world, { jobs, awaitJob }) => {
  const store = world.mount({ api: jobs.reducer }, jobs.middleware);
  let answers = 0;
  return {
    api: { getJob: () => world.request('job', () => ({ isDone: ++answers === 4 })) },
    events: [() => world.start(awaitJob(1))],
    atEnd() {
      if (world.aborted)
        return assert.equal(selectStatus(store.getState(), 'job').phase, 'aborted');
      assert.deepEqual(world.payloads('job/success'), [{ isDone: true }]);
      if (isCalm(world)) assert.deepEqual(gaps(world.sent), [1000, 1000, 1000]);
    },
  };
});

recipe('Paging to the end', (world, { loadAll }) => {
  world.mount();
  const page = (at) => ({ items: [at], next: at < 3 ? at + 1 : undefined });
  return {
    api: { getPage: (at, signal) => world.request(at, () => page(at), signal) },
    events: [() => world.start(loadAll())],
    atEnd() {
      const items = world.payloads('page').flat();
      assert.deepEqual(items, [0, 1, 2, 3].slice(0, world.aborted ? items.length : 4));
    },
  };
});

function clickTwice(world, like) {
  const likes = (ids = [], { type, id }) => ({ liked: [id], unliked: [] })[type] ?? ids;
  const store = world.mount({ likes });
  let server = [];
  return {
    api: { like: (id) => world.request('like', () => (server = [id])) },
    events: [1, 1].map((id) => () => world.start(like(id))),
    atEnd() {
      assert.deepEqual(store.getState().likes, server, 'the screen and the server disagree');
      if (!world.failed.length) assert.deepEqual(server, [1]);
    },
  };
}

recipe('Optimistic update', (world, { like }) => clickTwice(world, like));

const show = (id) => undoable({ type: 'liked', id }, () => ({ type: 'unliked', id }));
const write = (id) => transaction([show(id), task(() => globalThis.api.like(id))]);
for (const [lack, like] of [
  ['shield', (id) => latest('like', write(id))],
  ['shared', (id) => shield(write(id))],
]) {
  test(`the replay finds the fault of an optimistic update without ${lack}`, async () => {
    const { message } = await replay((world) => clickTwice(world, like)).catch((error) => error);
    assert.match(message, /the screen and the server disagree/);
  });
}

recipe('A toggle with a debounced save', (world, { star, saveStar }) => {
  const store = world.mount({ star: star.reducer });
  let server = false;
  const set = (isOn) => {
    assert.notEqual(isOn, server, 'a request changed nothing');
    server = isOn;
  };
  world.start(saveStar);
  return {
    api: { setStar: (isOn) => world.request(isOn, () => set(isOn)) },
    events: [1, 2, 3].map(() => () => store.dispatch(star.actions.toggled())),
    timersRace: true,
    always: () => assert.ok(world.requests.length <= 1, 'saves overlap'),
    atEnd() {
      const { shown, saved } = store.getState().star;
      assert.equal(saved, server);
      if (!world.aborted) assert.equal(shown, server, 'the screen and the server disagree');
      if (isCalm(world)) assert.deepEqual([server, world.payloads('star/failed')], [true, []]);
      world.runs[0].abort();
    },
  };
});

recipe('Many actions, one request', (world, { views, reportViews }) => {
  const store = world.mount({ views: views.reducer });
  const server = [];
  world.start(reportViews);
  return {
    api: { report: (ids) => world.request(ids, () => server.push(...ids)) },
    events: [[1, 2], [3], [4]].map(
      (ids) => () => store.dispatch(ids.map((id) => views.actions.viewed(id))),
    ),
    timersRace: true,
    atEnd() {
      assert.deepEqual([...server, ...store.getState().views], [1, 2, 3, 4]);
      if (!world.aborted)
        assert.deepEqual([server.length, world.sent[0].name.length > 1], [4, true]);
      world.runs[0].abort();
    },
  };
});

function readAroundWrite(world, { load, saveAndLoad }) {
  world.mount();
  let server = 'old';
  // The server reads when the request arrives, however late its answer is.
  const getText = (signal, text = server) => world.request('read', () => text, signal);
  return {
    api: { getText, save: (text) => world.request('write', () => (server = text)) },
    events: [load, saveAndLoad('new'), load].map((step) => () => world.start(step)),
    atEnd() {
      if (world.runs[1].state !== 'fulfilled') return;
      assert.equal(world.runs[1].value.payload, 'new', 'the read joined an older request');
      assert.equal(world.payloads('loaded').at(-1), 'new', 'an older answer came last');
    },
  };
}

recipe('A read after a write', readAroundWrite);

test('the replay finds the fault of a read that is shared under one key', async () => {
  const read = task(() => globalThis.api.getText());
  const load = shared(
    'text',
    chain(read, (payload) => ({ type: 'loaded', payload })),
  );
  const saveAndLoad = (text) => [task(() => globalThis.api.save(text)), load];
  const replayed = replay((world) => readAroundWrite(world, { load, saveAndLoad }));
  await assert.rejects(replayed, /the read joined an older request/);
});

recipe('Autosave', (world, { autosave, edited }) => {
  const store = world.mount();
  let stored = '';
  const save = (text) => {
    assert.ok(text > stored, 'an older text was stored last');
    stored = text;
  };
  world.start(autosave);
  return {
    api: { save: (text) => world.request(text, () => save(text)) },
    events: ['a', 'ab', 'abc'].map((text) => () => store.dispatch(edited(text))),
    timersRace: true,
    always: () => assert.ok(world.requests.length <= 1, 'saves overlap'),
    atEnd() {
      assert.deepEqual(world.payloads('save/error'), []);
      if (!world.aborted) assert.equal(stored, 'abc');
      world.runs[0].abort();
    },
  };
});

function withTokens(world, steps) {
  const tokens = (state = { access: 'expired', refresh: 1 }, { type, payload }) =>
    type === 'refreshed' ? payload : state;
  const store = world.mount({ tokens });
  let server = { access: 'access 1', refresh: 1 };
  const renew = (token) => {
    assert.equal(token, server.refresh, 'a refresh token was used twice');
    return (server = { access: `access ${token + 1}`, refresh: token + 1 });
  };
  const inbox = (token) => (token === server.access ? 'mail' : Promise.reject({ status: 401 }));
  return {
    api: {
      refresh: (token) => world.request('refresh', () => renew(token)),
      getInbox: (token, signal) => world.request('inbox', () => inbox(token), signal),
    },
    events: steps.map((step) => () => world.start(step)),
    atEnd() {
      const refreshes = world.sent.filter(({ name }) => name === 'refresh').length;
      assert.ok(refreshes <= (world.failed.includes('refresh') ? 2 : 1), 'too many refreshes');
      assert.equal(store.getState().tokens.refresh, server.refresh, 'the new token was lost');
      if (isCalm(world)) assert.equal(world.runs.at(-1).value, 'mail');
    },
  };
}

recipe('Refreshing a token once', (world, { authorized, fetchInbox }) =>
  withTokens(world, [authorized(fetchInbox()), authorized(fetchInbox())]),
);

recipe('Refreshing a token once', (world, { authorized, fetchInbox }) => {
  const superseding = latest('inbox', authorized(fetchInbox()));
  return withTokens(world, [superseding, superseding]);
});

test('401s at 5, 50 and 100 ms make one refresh', async () => {
  const { authorized } = await importExample('guides/recipes', 'Refreshing a token once');
  await replay((world) => {
    const { api } = withTokens(world, []);
    const after = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const request = (ms) =>
      task(async ({ getState }) => {
        const { access } = getState().tokens;
        await after(ms);
        if (access === 'expired') throw { status: 401 };
      });
    const steps = [5, 50, 100].map((ms) => authorized(request(ms)));
    return {
      api,
      events: [() => world.start([steps])],
      atEnd: () => isCalm(world) && assert.equal(world.sent.length, 1),
    };
  });
});

recipe('From sign-in to sign-out', (world, { session, signIn, signOut }) => {
  const inbox = (state = null, { type, payload }) =>
    ({ 'sync/success': payload, signedOut: false })[type] ?? state;
  const store = world.mount({ inbox });
  let user;
  const change = (name) => () => {
    user = name;
    store.dispatch(name ? signIn(name) : signOut());
  };
  world.start(session);
  return {
    api: {
      signIn: (name, signal) => world.request('sign in', () => name, signal),
      getInbox: (token, signal) => world.request('inbox', () => token, signal),
    },
    events: ['ada', undefined, 'bo'].map(change),
    maxTicks: 1,
    always() {
      const shown = store.getState().inbox;
      if (!world.aborted) assert.ok(!shown || shown === user, "another user's inbox is shown");
    },
    async atEnd() {
      if (isCalm(world)) assert.equal(store.getState().inbox, 'bo');
      change(undefined)();
      await flush();
      assert.equal(world.clock.countTimers(), 0);
      world.runs[0].abort();
    },
  };
});

test('autosave and sign-out together lose no edit', async () => {
  const logged = captureConsole();
  const { autosave, edited } = await importExample('guides/recipes', 'Autosave');
  const { session, signOut } = await importExample('guides/recipes', 'From sign-in to sign-out');
  const replays = await replay((world) => {
    const store = world.mount();
    let stored;
    const watchers = [autosave, session].map((step) => store.dispatch(step));
    return {
      api: { save: (text) => world.request(text, () => (stored = text)) },
      events: [edited('a'), edited('ab'), signOut()].map((action) => () => store.dispatch(action)),
      timersRace: true,
      always: () => assert.ok(!world.payloads('signedOut').length || stored === 'ab'),
      atEnd() {
        assert.equal(world.actions.at(-1).type, 'signedOut');
        for (const watcher of watchers) watcher.abort();
      },
    };
  });
  assert.deepEqual([replays > 3, logged], [true, []]);
});

test("Next's hydration keeps a pending status, and takes the server's others", async () => {
  const { orchestraReducer } = await importExample(
    'guides/server-rendering',
    'Hydrating with next-redux-wrapper',
  );
  const set = (state, key, phase) =>
    orchestraReducer(state, { meta: { orchestra: { key, phase } } });
  const payload = { orchestra: set(set(undefined, 'a', 'error'), 'b', 'success') };
  const orchestra = orchestraReducer(set(undefined, 'a', 'pending'), {
    type: '__NEXT_REDUX_WRAPPER_HYDRATE__',
    payload,
  });
  assert.deepEqual(
    [...'ab'].map((key) => selectStatus({ orchestra }, key).phase),
    ['pending', 'success'],
  );
});

recipe('A socket that reconnects', (world, { feed }) => {
  world.mount();
  const arrived = [];
  const open = new Set();
  function openSocket() {
    const socket = { close: () => open.delete(socket) };
    const receive = () =>
      open.has(socket) && socket.onmessage({ data: arrived.push(arrived.length + 1) });
    open.add(socket);
    world
      .request('messages', () => [receive(), receive()])
      .then(() => world.request('close', () => {}))
      .finally(() => socket.onclose())
      .catch(() => {});
    return socket;
  }
  return {
    api: { openSocket },
    events: [() => world.start(feed)],
    maxTicks: 3,
    always: () => assert.ok(open.size <= 1),
    atEnd() {
      if (isCalm(world)) assert.equal(arrived.length, 8);
      assert.deepEqual(world.payloads('received'), arrived);
      world.runs[0].abort();
      assert.deepEqual([open.size, world.clock.countTimers()], [0, 0]);
    },
  };
});

recipe('Bulk upload with a limit', (world, { uploadAll }) => {
  world.mount();
  return {
    api: { upload: (name, signal) => world.request(name, () => name, signal) },
    events: [() => world.start(uploadAll(['a', 'b', 'c']))],
    timersRace: true,
    always: () => assert.ok(world.requests.length <= 2),
    atEnd() {
      if (world.aborted) return assert.equal(world.runs[0].error.name, 'AbortError');
      assert.equal(world.runs[0].value.map(({ value }) => value).join(), 'a,b,c');
      assert.deepEqual(world.payloads('progress'), [1 / 3, 2 / 3, 1]);
    },
  };
});

recipe('A rate limit', (world, { limited }) => {
  world.mount();
  const call = (name) => limited(task(({ signal }) => world.request(name, () => name, signal)));
  return {
    events: [
      () => ['a', 'b'].forEach((name) => world.start(call(name))),
      () => world.start(call('c')),
    ],
    timersRace: true,
    atEnd() {
      assert.ok(gaps(world.sent).every((gap) => gap >= 200));
      if (isCalm(world)) assert.equal(world.runs.map(({ value }) => value).join(), 'a,b,c');
    },
  };
});

const waitsAsTold =
  (retryAfter, ms) =>
  (world, { patient }) => {
    world.mount();
    const answers = [{ status: 429, headers: { 'Retry-After': retryAfter() } }, {}];
    const answer = () => new Response('', answers.shift());
    return {
      api: { fetch: (url, { signal }) => world.request(url, answer, signal) },
      events: [() => world.start(patient)],
      atEnd() {
        if (!world.aborted) assert.equal(world.runs[0].value, 200);
        if (isCalm(world)) assert.deepEqual(gaps(world.sent), [ms]);
      },
    };
  };
const inFiveSeconds = () => new Date(Date.now() + 5000).toUTCString();
recipe(
  'Honouring Retry-After',
  waitsAsTold(() => '2', 2000),
);
recipe('Honouring Retry-After', waitsAsTold(inFiveSeconds, 5000));

recipe(
  'Server rendering',
  (world, { renderState }) => {
    globalThis.reducer = (state = {}, { type, payload }) =>
      type.endsWith('success') ? { ...state, [type]: payload } : state;
    afterTest(() => delete globalThis.reducer);
    const client = new AbortController();
    const start = world.clock.now;
    const render = () =>
      world.runs.push(
        Object.assign(watch(renderState(1, client.signal)), { abort: () => client.abort() }),
      );
    return {
      api: {
        getUser: (_, signal) => world.request('user', () => ({ teamId: '</script>' }), signal),
        getTeams: () => world.request('teams', () => ['Core']),
      },
      events: [render],
      timersRace: true,
      atEnd() {
        const page = world.runs[0].value;
        assert.doesNotMatch(page, /stack|pending|</);
        if (world.clock.now > start || world.aborted) return;
        if (isCalm(world)) assert.deepEqual(JSON.parse(page).app['teams/success'], ['Core']);
        else assert.match(page, /"message":"Unavailable"/);
      },
    };
  },
  'guides/server-rendering',
);

recipe(
  'Inside thunks',
  (world, { loadName }) => {
    Object.assign(globalThis, {
      fetchPosts: () => () => world.request('posts', () => []),
      fetchUser: () => () => world.request('user', () => ({ name: 'Ada' })),
    });
    afterTest(() => (delete globalThis.fetchPosts, delete globalThis.fetchUser));
    world.mount();
    let sentAtAbort;
    return {
      events: [() => world.start(loadName(1))],
      always: () => world.aborted && (sentAtAbort ??= world.sent.length),
      atEnd() {
        if (world.aborted) assert.equal(world.sent.length, sentAtAbort, 'the sequence went on');
        if (isCalm(world)) assert.equal(world.runs[0].value.payload, 'Ada');
      },
    };
  },
  'guides/types',
);

test('Waiting for the refetch after invalidateTags', async () => {
  const clock = useClock();
  let rows = ['old'];
  const answerLater = (data) => new Promise((resolve) => setTimeout(resolve, 10, { data }));
  globalThis.api = { getTasks: () => answerLater(rows) };
  afterTest(() => delete globalThis.api);
  for (const before of ['nothing', 'a request in flight', 'a subscriber']) {
    const recipe = await importExample(
      'guides/recipes',
      'Waiting for the refetch after invalidateTags',
    );
    if (before !== 'nothing') recipe.store.dispatch(recipe.tasksApi.endpoints.tasks.initiate());
    await clock.tick(before === 'a subscriber' ? 20 : 0);
    rows = [before];
    const run = watch(recipe.store.dispatch(recipe.refreshTasks));
    await clock.tick(100);
    assert.deepEqual(run.value, [before]);
  }
});

test('a redirect in a flow gets through the recipe for server rendering', async () => {
  const thrown = [
    Object.assign(new Error(), { digest: 'NEXT_REDIRECT' }),
    new Response(null, { status: 302 }),
  ];
  afterTest(() => delete globalThis.api && delete globalThis.reducer);
  for (const [index, redirect] of thrown.entries()) {
    const api = { getUser: async () => ({}), getTeams: async () => [] };
    api[index ? 'getTeams' : 'getUser'] = () => Promise.reject(redirect);
    Object.assign(globalThis, { api, reducer: () => null });
    const { renderState } = await importExample('guides/server-rendering', 'Server rendering');
    assert.equal(await rejectionOf(renderState(1, new AbortController().signal)), redirect);
  }
});

test.run();
