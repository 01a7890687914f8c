// The compatibility tests run these on older versions too, so they import nothing of the test support.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import React from 'react';
import { Provider, useSelector } from 'react-redux';
import { applyMiddleware, combineReducers, createStore as createReduxStore } from 'redux';
import { cancelAll, createFlow, orchestra, statusReducer, task, track } from 'redux-orchestra';
import { useFlow, useRun, useStatus } from 'redux-orchestra/react';

const require = createRequire(import.meta.url);
const { Activity, createElement: h, Fragment, StrictMode, useEffect, useState } = React;
const isLegacy = parseInt(React.version) < 18;

/** React 16.8 has no asynchronous `act`, and its effects run within `act` only if that is empty. */
async function actBefore18(body) {
  const { act } = require('react-dom/test-utils');
  let result;
  act(() => void (result = body()));
  await result;
  act(() => {});
}

function createRoot(node) {
  if (!isLegacy) return require('react-dom/client').createRoot(node);
  const { render, unmountComponentAtNode } = require('react-dom');
  return { render: (tree) => render(tree, node), unmount: () => unmountComponentAtNode(node) };
}

const act = isLegacy ? actBefore18 : (React.act ?? React.unstable_act);
const forever = task(() => new Promise(() => {}));

async function mount(element, Root = Fragment) {
  const types = (all = [], { type }) => (type.startsWith('@@') ? all : [...all, type]);
  const store = createReduxStore(
    combineReducers({ orchestra: statusReducer, types }),
    applyMiddleware(orchestra),
  );
  const node = document.createElement('div');
  const root = createRoot(node);
  await act(async () => root.render(h(Root, null, h(Provider, { store }, element))));
  return {
    store,
    node,
    types: () => store.getState().types,
    unmount: () => act(async () => root.unmount()),
  };
}

export const checks = {
  async 'useStatus renders again only when its own status changes'() {
    const load = createFlow('load', () => forever);
    const renders = [];
    const Status = () => renders[renders.push(useStatus(load).phase) - 1];
    const { store, node } = await mount(h(Status));
    const runs = [];
    await act(async () => void runs.push(store.dispatch(load())));
    await act(async () => void runs.push(store.dispatch(load())));
    for (let key = 0; key < 200; key++) await act(() => store.dispatch(track(`${key}`, null)));
    for (const run of runs) await act(async () => run.abort());
    assert.deepEqual([renders, node.textContent], [['idle', 'pending', 'aborted'], 'aborted']);
  },

  async 'useRun takes any step, and aborts its runs on unmount'() {
    let run;
    const { types, store, unmount } = await mount(h(() => (run = useRun()) && null));
    assert.deepEqual(await run({ type: 'a' }), { type: 'a' });
    const group = run({ types: ['START', 'SUCCESS', 'ERROR'], payload: [forever] });
    const array = run([forever]);
    store.dispatch(track('foreign', forever));
    await unmount();
    assert.equal((await group).meta.aborted, true);
    await assert.rejects(array, { name: 'AbortError', cause: 'unmounted' });
    await assert.rejects(run({ type: 'late' }), { name: 'AbortError' });
    assert.deepEqual(types(), ['a', 'START', 'orchestra/start', 'ERROR']);
  },

  async "useRun is right under StrictMode, in a child's effect too"() {
    const load = createFlow('load', () => forever);
    const seen = new Set();
    function Child({ run }) {
      useEffect(() => void (seen.add(run), run(load())), [run]);
      return useStatus(load).phase;
    }
    const Parent = () => h(Child, { run: useRun() });
    const { node, types, unmount } = await mount(h(Parent), StrictMode);
    const mounts = isLegacy ? ['load/start'] : ['load/start', 'load/abort', 'load/start'];
    assert.deepEqual(types(), mounts);
    assert.deepEqual([node.textContent, seen.size], ['pending', 1]);
    await unmount();
    assert.deepEqual(types().slice(mounts.length), ['load/abort']);
  },

  async 'a step whose action unmounts its component keeps its success'() {
    let run, finish;
    const remove = createFlow('remove', () =>
      task(async ({ dispatch }) => {
        await new Promise((resolve) => (finish = resolve));
        dispatch({ type: 'removed' });
      }),
    );
    const Row = () => (run = useRun()) && null;
    const List = () => (useSelector(({ types }) => types.includes('removed')) ? null : h(Row));
    const { types } = await mount(h(List));
    let ended;
    await act(async () => void (ended = run(remove())));
    await act(() => (finish(), ended));
    assert.deepEqual(types(), ['remove/start', 'removed', 'remove/success']);
  },

  async 'after unmount, a named flow and a group resolve with their abort action'() {
    let run;
    const { types, unmount } = await mount(h(() => (run = useRun()) && null));
    await unmount();
    const load = createFlow('load', () => assert.fail('it ran'));
    const { payload, ...action } = await run(load(7));
    const meta = {
      arg: 7,
      runId: '1',
      orchestra: { key: 'load', phase: 'aborted' },
      aborted: true,
    };
    assert.deepEqual(action, { type: 'load/abort', error: true, meta });
    assert.deepEqual([payload.name, payload.cause], ['AbortError', 'unmounted']);
    await assert.rejects(run(load(7)).unwrap(), { name: 'AbortError' });
    const end = await run({ types: ['START', 'SUCCESS', 'ERROR'], payload: [forever] });
    assert.deepEqual([end.type, end.meta, types()], ['ERROR', { aborted: true }, []]);
  },

  async 'when a suspended tree is unmounted, its runs are aborted, and no later one starts'() {
    let run, suspend;
    const Inner = () => (run = useRun()) && null;
    function Sibling() {
      const [promise, set] = useState();
      suspend = () => set(new Promise(() => {}));
      if (promise) throw promise;
      return null;
    }
    const { types, unmount } = await mount(
      h(React.Suspense, { fallback: null }, h(Inner), h(Sibling)),
    );
    await act(async () => void run(track('early', forever)));
    await act(async () => suspend());
    await unmount();
    await run(track('late', null)).catch(() => {});
    assert.deepEqual(types(), ['orchestra/start', 'orchestra/abort']);
  },
};

/** Shows `useFlow(load, arg)`. `requests` has the `resolve` and `reject` of each run. */
async function mountFlow(firstArg, Root, wrap = (element) => element) {
  const requests = [];
  const renders = [];
  const load = createFlow('load', (arg) =>
    task(
      ({ signal }) =>
        new Promise((resolve, reject) => requests.push({ arg, signal, resolve, reject })),
    ),
  );
  let setProps;
  function User() {
    const [{ flow, arg }, set] = useState({ flow: load, arg: firstArg });
    setProps = set;
    return renders[renders.push(useFlow(flow, arg)) - 1].phase;
  }
  const mounted = await mount(wrap(h(User)), Root);
  /** React 16.8 wants each update inside a synchronous `act`, and the hook's comes a microtask late. */
  const change = (body) => act(async () => (body(), void (await new Promise(setImmediate))));
  return {
    ...{ ...mounted, load, requests, renders, change },
    show: (arg, flow = load) => change(() => setProps({ flow: flow || undefined, arg })),
    last: () => (({ rerun, ...rest }) => rest)(renders[renders.length - 1]),
    live: () => requests.filter(({ signal }) => !signal.aborted),
  };
}

Object.assign(checks, {
  async 'useFlow gives the phase of its own run, and never the result of an earlier one'() {
    const { requests, renders, store, change, show, last } = await mountFlow(1);
    await change(() => requests[0].resolve('Ada'));
    assert.deepEqual([renders[0].phase, last()], ['pending', { phase: 'success', result: 'Ada' }]);
    renders.length = 0;
    await show(2);
    assert.ok(renders.every(({ phase, result }) => phase === 'pending' && !result));
    await change(() => requests[1].reject({ status: 500 }));
    assert.deepEqual(last(), { phase: 'error', error: { status: 500 } });
    await change(renders[0].rerun);
    assert.deepEqual([last(), requests[2].arg], [{ phase: 'pending' }, 2]);
    await change(() => store.dispatch(cancelAll()));
    assert.deepEqual(last(), { phase: 'aborted' });
    assert.equal(new Set(renders.map(({ rerun }) => rerun)).size, 1);
  },

  async 'useFlow compares its argument by what it holds, and aborts only its own earlier run'() {
    const { requests, renders, load, store, change, show, last, live } = await mountFlow({
      ids: [1],
      at: new Date(0),
    });
    const { at } = requests[0].arg;
    store.dispatch(load('foreign'));
    await show({ ids: [1], at });
    assert.equal(requests.length, 2);
    await show({ ids: [1], at: new Date(0) });
    await show({ ids: [2] });
    assert.deepEqual(
      [requests.length, live().map(({ arg }) => arg)],
      [4, ['foreign', { ids: [2] }]],
    );
    await show(undefined, null);
    await change(renders[0].rerun);
    assert.deepEqual([last(), live().length], [{ phase: 'idle' }, 1]);
    assert.ok(renders.every(({ phase }) => phase !== 'aborted'));
  },

  async 'useFlow leaves one run under StrictMode, and none after the unmount'() {
    const { renders, live, unmount } = await mountFlow(1, StrictMode);
    assert.equal(live().length, 1);
    await unmount();
    assert.deepEqual([live(), [...new Set(renders.map(({ phase }) => phase))]], [[], ['pending']]);
  },

  async 'useFlow keeps the success of a run whose own action unmounts the component'() {
    let finish;
    const remove = createFlow('remove', () =>
      task(async ({ dispatch }) => {
        await new Promise((resolve) => (finish = resolve));
        dispatch({ type: 'removed' });
      }),
    );
    const Row = () => useFlow(remove).phase;
    const List = () => (useSelector(({ types }) => types.includes('removed')) ? null : h(Row));
    const { types } = await mount(h(List));
    await act(() => (finish(), new Promise(setImmediate)));
    assert.deepEqual(types(), ['remove/start', 'removed', 'remove/success']);
  },
});

if (Activity) {
  checks['useFlow runs again when its Activity is shown again'] = async () => {
    let setMode;
    function Tab({ children }) {
      const [mode, set] = useState('visible');
      setMode = set;
      return h(Activity, { mode }, children);
    }
    const { requests, renders, change, live } = await mountFlow(1, Fragment, (user) =>
      h(Tab, null, user),
    );
    await change(() => setMode('hidden'));
    assert.deepEqual(live(), []);
    await change(() => setMode('visible'));
    assert.deepEqual([requests.length, live().length], [2, 1]);
    assert.ok(renders.every(({ phase }) => phase === 'pending'));
  };

  for (const first of ['visible', 'hidden']) {
    checks[`a run started while hidden is aborted on unmount, if it was ${first} at first`] =
      async () => {
        let run, setMode;
        const Inner = () => (run = useRun()) && null;
        function Outer() {
          const [mode, set] = useState(first);
          setMode = set;
          return h(Activity, { mode }, h(Inner));
        }
        const { types, unmount } = await mount(h(Outer));
        await act(async () => setMode('hidden'));
        await act(async () => void run(track('hidden', forever)));
        await unmount();
        assert.deepEqual(types(), ['orchestra/start', 'orchestra/abort']);
      };
  }
}
