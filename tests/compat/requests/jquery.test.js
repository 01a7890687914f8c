import assert from 'node:assert/strict';
import createJQuery from 'jquery';
import { JSDOM } from 'jsdom';
import { createFlow, orchestra } from 'redux-orchestra';
import {
  AWAIT_MARKER,
  awaitMiddleware,
  createPromiseMiddleware,
  getFailedActionType,
  getPendingActionType,
} from 'redux-orchestra/requests';
import { thunk } from 'redux-thunk';
import { reply, serve } from '../../harness/server.js';
import { act, createStore, group, TYPES } from '../../harness/store.js';
import { afterTest, flush, suite } from '../../harness/suite.js';

const test = suite("jQuery's requests, which reject with a thenable");

const renamed = { error: ({ payload }, next) => next({ type: 'FAILED', payload }) };
const toast = (error) => act('toast', error);

const cases = {
  'a payload': [(get) => ({ type: 'A', payload: get() }), ['A']],
  'three types': [(get) => ({ types: TYPES, payload: { promise: get() } }), ['START', 'ERROR']],
  'a group': [(get) => group([() => get]), ['START', 'ERROR']],
  'a named flow': [(get) => createFlow('flow', () => get)(), ['flow/start', 'flow/error']],
  'a hook that drops the error flag': [
    (get) => ({ type: 'A', payload: get() }),
    ['FAILED'],
    renamed,
  ],
  'lists that pass the error on': [
    (get) => ({
      type: 'A',
      payload: get(),
      meta: { error: [toast], after: [(_, error) => toast(error)] },
    }),
    ['A', 'toast', 'toast'],
  ],
  'named promises': [
    (get) => ({ type: 'A', AWAIT_MARKER, payload: { a: get() } }),
    [getPendingActionType('A'), getFailedActionType('A')],
  ],
};

for (const [name, [toAction, types, hooks]] of Object.entries(cases)) {
  test(`each error action comes once: ${name}`, async () => {
    const { url } = await serve((_, response) => reply(response, 500));
    const { window } = new JSDOM('', { url });
    afterTest(() => window.close());
    const dispatched = [];
    const spy = () => (next) => (action) => {
      if (action.type) dispatched.push(action);
      return next(action);
    };
    const store = createStore({
      middleware: [spy, orchestra, thunk, awaitMiddleware, createPromiseMiddleware(hooks)],
    });
    const action = toAction(() => createJQuery(window).ajax(url));
    await store.dispatch(action);
    await flush();
    assert.deepEqual(store.types(), types);
    assert.equal(store.actions.at(-1).payload.status, 500);
    assert.deepEqual(
      dispatched.filter((one) => one !== action),
      store.actions,
    );
  });
}

test.run();
