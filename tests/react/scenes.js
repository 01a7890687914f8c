// Scenes that run both in Node and in a browser. Each gives a line that says what happened.
import { configureStore, createAsyncThunk } from '@reduxjs/toolkit';
import { createElement as h, StrictMode, useEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { Provider, useSelector } from 'react-redux';
import refresh from 'react-refresh/runtime';
import { createFlow, orchestra, throttle, transaction, undoable, watch } from 'redux-orchestra';
import { useFlow, useRun } from 'redux-orchestra/react';

function mount(Component) {
  const types = (all = [], { type }) => (type.startsWith('@@') ? all : [...all, type]);
  const store = configureStore({ reducer: types, middleware: (get) => get().prepend(orchestra) });
  const node = document.body.appendChild(document.createElement('div'));
  createRoot(node).render(h(StrictMode, null, h(Provider, { store }, h(Component))));
  return store;
}

export async function editThreeTimes() {
  const load = createAsyncThunk('load', async () => 1);
  let onEffect;
  const afterEffects = () => new Promise((resolve) => (onEffect = () => setTimeout(resolve)));
  const edit = () => {
    function Inbox() {
      const run = useRun();
      useEffect(() => void run(watch('ask', () => ({ type: 'answer' }))), [run]);
      useEffect(() => void run(throttle('k', 60_000, load())), [run]);
      useEffect(() => void onEffect());
      return null;
    }
    refresh.register(Inbox, 'Inbox');
    return Inbox;
  };
  const store = mount(edit());
  await afterEffects();
  for (let edits = 0; edits < 3; edits++) {
    const done = afterEffects();
    edit();
    refresh.performReactRefresh();
    await done;
  }
  store.dispatch({ type: 'ask' });
  const count = (wanted) => store.getState().filter((type) => type === wanted).length;
  return `answers ${count('answer')}, loads ${count('load/fulfilled')}`;
}

/** Two users are shown by `useFlow`, and their component is edited while they load. */
export async function loadTwoUsers() {
  const answers = [];
  const load = createFlow(
    'user',
    (id) => new Promise((resolve) => answers.push(() => resolve(`User ${id}`))),
  );
  const edit = () => {
    function User({ id }) {
      const { phase, result } = useFlow(load, id);
      return h('p', null, result ?? phase);
    }
    refresh.register(User, 'User');
    return User;
  };
  const User = edit();
  const store = mount(() => h('main', null, h(User, { id: 1 }), h(User, { id: 2 })));
  const until = async (holds) => {
    while (!holds()) await new Promise((resolve) => setTimeout(resolve));
  };
  await until(() => answers.length === 4);
  edit();
  refresh.performReactRefresh();
  await until(() => answers.length > 4);
  for (const answer of answers) answer();
  const text = () => document.querySelector('main').textContent;
  await until(() => !text().includes('pending'));
  return `${text()}, successes ${store.getState().filter((type) => type === 'user/success').length}`;
}

/** It ends when the row's button has been clicked. */
export function removeRow() {
  const request = createAsyncThunk('request', () => new Promise((done) => setTimeout(done)));
  const remove = createFlow('remove', () =>
    transaction([undoable({ type: 'hide' }, () => ({ type: 'undo' })), request()]),
  );
  return new Promise((resolve) => {
    function Row() {
      const run = useRun();
      return h(
        'button',
        { onClick: () => run(remove()).then(() => resolve(store.getState().slice(-2).join())) },
        'Remove',
      );
    }
    const store = mount(() =>
      useSelector((types) => types.includes('request/fulfilled')) ? 'Removed' : h(Row),
    );
  });
}
