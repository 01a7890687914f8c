// A tab of the last release beside one of today's code, on the same storage.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import * as core from '../../dist/esm/index.js';
import * as durable from '../../dist/esm/durable/index.js';
import { createStorage, localId, settle } from '../durable/app.js';
import { createBrowser, withGlobals } from '../durable/tabs.js';
import { buildRelease } from '../harness/release.js';
import { useClock } from '../harness/store.js';
import { suite } from '../harness/suite.js';

const test = suite('a tab of the last release');

const folder = await buildRelease();
const load = (entry) => import(pathToFileURL(`${folder}/dist/esm/${entry}index.js`));
const builds = {
  old: { ...(await load('')), ...(await load('durable/')) },
  new: { ...core, ...durable },
};

function openTab(age, browser, storage, send) {
  const { createOrchestra, createDurableFlow, outbox, outboxReducer } = builds[age];
  const flow = (name, options) => createDurableFlow(name, send, options);
  const flows = {
    plain: flow('plain', { decide: (_, { status }) => (status === 412 ? 'hold' : undefined) }),
    create: flow('create', { creates: ({ id }) => id, serverId: () => 7 }),
    rows: flow('rows', {
      merge: (older, newer) => ({ writes: [...older.writes, ...newer.writes] }),
    }),
  };
  const middleware = applyMiddleware(createOrchestra({ onError() {} }));
  const store = legacy_createStore(combineReducers({ outbox: outboxReducer }), middleware);
  const tab = browser.createTab();
  const box = withGlobals(tab.globals, () =>
    store.dispatch(outbox({ flows: Object.values(flows), owner: '', storage, delay: 0 })),
  );
  return { ...store, flows, tab, box };
}

const events = fc.array(
  fc.record({
    type: fc.constantFrom(
      'plain',
      'plain',
      'create',
      'need',
      'rows',
      'rows',
      'answer',
      'answer',
      'lose',
    ),
    age: fc.constantFrom('old', 'new', 'new'),
  }),
  { minLength: 3, maxLength: 25, size: 'max' },
);

async function play(story, closing, clock) {
  const browser = createBrowser();
  const storage = createStorage();
  const sent = [];
  const open = [];
  const send = (arg, { idempotencyKey: key }) => {
    sent.push({ ...arg, key });
    return new Promise((resolve, reject) => open.push({ resolve, reject }));
  };
  const tabs = {
    old: openTab('old', browser, storage, send),
    new: openTab('new', browser, storage, send),
  };
  let made = 0;
  let created;
  const step = async (type = 'answer') => {
    await settle();
    const request = open.shift();
    if (type === 'lose') request?.reject(new TypeError('Failed to fetch'));
    else request?.resolve();
    await settle();
    clock.tickNow(600);
  };
  for (const { type, age } of story) {
    if (type === 'answer' || type === 'lose') await step(type);
    else {
      const { flows, dispatch } = tabs[age];
      const arg = { writes: [made++] };
      if (type === 'create') created = arg.id = localId(made);
      if (type === 'need') arg.parent = created;
      dispatch((flows[type] ?? flows.plain)(arg));
      await settle();
    }
  }
  if (closing) {
    // The user comes back with today's code.
    tabs[closing].box.abort();
    await settle();
    tabs.next = openTab('new', browser, storage, send);
  }
  for (let count = 0; count < 100 && storage.jobKeys().length; count++) await step();
  await Promise.allSettled(Object.values(tabs).map(({ box }) => (box.abort(), box)));
  return { sent, made, left: storage.jobKeys() };
}

test(
  'no job is lost, and while both are open none is sent under two keys or out of order',
  async () => {
    const clock = useClock();
    const holds = async (story, closing) => {
      const { sent, made, left } = await play(story, closing, clock);
      const order = [...new Set(sent.flatMap(({ writes }) => writes))];
      const all = Array.from({ length: made }, (_, write) => write);
      assert.deepEqual([left, closing ? order.sort((a, b) => a - b) : order], [[], all]);
      assert.ok(!sent.some(({ parent }) => typeof parent === 'string'), 'a local id was sent');
      for (const write of all) {
        const keys = new Set(
          sent.filter(({ writes }) => writes.includes(write)).map(({ key }) => key),
        );
        assert.equal(keys.size, 1, `write ${write} was sent under two keys`);
      }
    };
    const closings = fc.constantFrom(undefined, undefined, 'old', 'new');
    await fc.assert(fc.asyncProperty(events, closings, holds), {
      numRuns: 300,
      seed: 1,
      includeErrorInReport: true,
    });
  },
  { seconds: 300 },
);

test('nothing is stolen from it, since it could not notice that', async () => {
  const clock = useClock();
  const [browser, storage, sent] = [createBrowser(), createStorage(), []];
  const send = (arg) => (sent.push(arg), new Promise(() => {}));
  const tabs = ['old', 'new'].map((age) => openTab(age, browser, storage, send));
  for (const [index, { dispatch, flows }] of tabs.entries()) {
    dispatch(flows.plain(index));
    await settle();
  }
  for (let second = 0; second < 30; second++) await clock.tick(1000).then(settle);
  assert.deepEqual(sent, [0]);
  await Promise.allSettled(tabs.map(({ box }) => (box.abort(), box)));
});

test.run();
