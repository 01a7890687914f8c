// The package tests run these on React 18 too, so they import nothing of the test support.
import assert from 'node:assert/strict';
import React, { createElement as h, Fragment, StrictMode, useEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { createFlow, orchestra, statusReducer, task, track } from 'redux-orchestra';
import { useRun, useStatus } from 'redux-orchestra/react';

const act = React.act ?? React.unstable_act;
const forever = task(() => new Promise(() => {}));

async function mount(element, Root = Fragment) {
  const types = (all = [], { type }) => (type.startsWith('@@') ? all : [...all, type]);
  const store = legacy_createStore(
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
    const { types, store, unmount } = await mount(h(() => void (run = useRun())));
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
    assert.deepEqual(types(), ['load/start', 'load/abort', 'load/start']);
    assert.deepEqual([node.textContent, seen.size], ['pending', 1]);
    await unmount();
    assert.deepEqual(types().slice(3), ['load/abort']);
  },
};
