import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { createApi } from '@reduxjs/toolkit/query';
import { act as reactAct, createElement as h, StrictMode, useEffect } from 'react';
import { Provider, useSelector } from 'react-redux';
import * as o from 'redux-orchestra';
import { useRun } from 'redux-orchestra/react';
import { importExample } from '../docs/blocks.js';
import { useDom } from '../harness/dom.js';
import { isProduction } from '../harness/mode.js';
import { node } from '../harness/run.js';
import {
  act,
  captureConsole,
  createToolkitStore,
  deferred,
  stalled,
  watch,
} from '../harness/store.js';
import { afterTest, flush, suite } from '../harness/suite.js';
import { createAsyncThunk } from '../harness/toolkit.js';

const test = suite('an action that unmounts the component of a run');

const send = (gate) => gate.promise;
const remove = createAsyncThunk('remove', send);
const load = createAsyncThunk('load', stalled, {
  condition: (_, { getState }) => !getState().isLoading,
});
const api = createApi({
  baseQuery: ({ promise }) =>
    promise().then(
      (data) => ({ data }),
      (error) => ({ error }),
    ),
  endpoints: (build) => ({ remove: build.mutation({ query: (arg) => arg }) }),
});

/** Shows a row until an action removes it, and then `Next`. */
async function mountRow(isInAct, Next = () => null) {
  useDom();
  globalThis.IS_REACT_ACT_ENVIRONMENT = isInAct;
  const logged = captureConsole();
  const reducers = {
    api: api.reducer,
    isGone: (state = false, { type }) =>
      state || /(remove|Mutation)\/(fulfilled|rejected)|gone/.test(type),
    isLoading: (state = false, { type }) =>
      type.startsWith('load/') ? type === 'load/pending' : state,
  };
  const options = {
    reducers,
    middleware: (get) =>
      get({ serializableCheck: false, immutableCheck: false })
        .prepend(o.orchestra)
        .concat(api.middleware),
    enhancers: (get) => get({ autoBatch: false }),
  };
  const row = { ...createToolkitStore(options), logged };
  const Row = () => (row.run = useRun()) && null;
  const Page = () => h(useSelector(({ isGone }) => isGone) ? Next : Row);
  row.root = createRequire(import.meta.url)('react-dom/client').createRoot(
    document.createElement('div'),
  );
  row.settle = async (work) => {
    if (isInAct) return reactAct(async () => void work());
    work();
    for (let round = 0; round < 4; round++) await flush();
  };
  await row.settle(() => row.root.render(h(Provider, { store: row }, h(Page))));
  afterTest(() => row.settle(() => row.root.unmount()));
  return row;
}

const plain = (gate) => async (dispatch) => {
  try {
    return await gate.promise;
  } finally {
    dispatch(act('gone'));
  }
};
const steps = {
  'a createAsyncThunk': remove,
  'a plain thunk': plain,
  'a mutation': (gate) => api.endpoints.remove.initiate({ promise: gate.step }),
  'a task': (gate) => o.task(({ dispatch }) => plain(gate)(dispatch)),
};
const deep = (step) =>
  o.transaction(
    o.undoable(
      o.latest(
        'k',
        o.task(({ dispatch }) => dispatch(o.shared('k', (d) => d([[step]])))),
      ),
      () => act('undo'),
    ),
  );

for (const [name, make] of Object.entries(steps)) {
  for (const isInAct of [true, false]) {
    for (const [end, settle] of Object.entries({ success: 'resolve', error: 'reject' })) {
      test(`${name} keeps its ${end}, ${isInAct ? 'inside' : 'outside'} act`, async () => {
        const [row, gates] = [await mountRow(isInAct), [deferred(), deferred()]];
        const flow = o.createFlow('flow', (step) => step);
        await row.settle(() =>
          [make(gates[0]), deep(make(gates[1]))].forEach((step) => row.run(flow(step))),
        );
        await row.settle(() => gates.forEach((gate) => gate[settle]('answer')));
        const ends = row.types().filter((type) => /^flow\/(?!start)|undo/.test(type));
        assert.deepEqual([ends, row.logged], [[`flow/${end}`, `flow/${end}`], []]);
      });
    }
  }
  test(`the rest of a flow after ${name} is aborted, with one warning`, async () => {
    const [row, gate] = [await mountRow(false), deferred()];
    const run = watch(row.run([make(gate), load()]));
    await row.settle(() => gate.resolve(1));
    assert.deepEqual([run.error.cause, row.types().at(-1)], ['unmounted', 'load/rejected']);
    assert.deepEqual(
      row.logged.map(([line]) => /useDispatch/.test(line)),
      isProduction ? [] : [true],
    );
  });
}

const unmounters = {
  "another's action": (row) => row.dispatch(act('gone')),
  'the code that started the run': (row) => row.root.unmount(),
};
for (const [who, unmount] of Object.entries(unmounters)) {
  test(`${who} unmounts it without a warning`, async () => {
    const row = await mountRow(true);
    let run;
    await row.settle(() => ((run = watch(row.run([act('a'), stalled]))), unmount(row)));
    assert.deepEqual([run.error.cause, row.logged], ['unmounted', []]);
  });
}

test('without an action, a task is aborted at once', async () => {
  const row = await mountRow(false);
  let signal;
  await row.settle(() => row.run(o.task((context) => ((signal = context.signal), stalled()))));
  row.root.unmount();
  assert.equal(signal.aborted, true);
});

for (const beside of [null, stalled]) {
  test(`the page that an action swaps in loads, though the old page was loading${beside ? ' beside a thunk' : ''}`, async () => {
    function Next() {
      const run = useRun();
      useEffect(() => void run(load()), [run]);
    }
    const row = await mountRow(false, Next);
    await row.settle(() => row.run([[load(), beside]]));
    await row.settle(() => row.dispatch(act('gone')));
    assert.deepEqual(row.types(), ['load/pending', 'gone', 'load/rejected', 'load/pending']);
  });
}

test("the guide's effect writes once under StrictMode", async () => {
  const row = await mountRow(true);
  const { Redeem } = await importExample('guides/react', 'A write that an effect makes once');
  const write = deferred();
  globalThis.api = { save: write.step };
  afterTest(() => delete globalThis.api);
  await row.settle(() =>
    row.root.render(h(StrictMode, null, h(Provider, { store: row }, h(Redeem, { code: 'a' })))),
  );
  assert.equal(write.starts, 1);
});

test('Fast Refresh leaves one watcher, and a throttled effect loads, under StrictMode', async () => {
  // Fast Refresh has to be set up before React is loaded.
  assert.equal(await node(['tests/react/refreshInNode.js']), 'answers 1, loads 1\n');
});

test.run();
