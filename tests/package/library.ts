// Compiles with `declaration` in an app that has installed the package: every type needs a name there.
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import * as lib from 'redux-orchestra';
import * as actions from 'redux-orchestra/actions';
import * as effects from 'redux-orchestra/effects';
import * as requests from 'redux-orchestra/requests';
import { createTrace } from 'redux-orchestra/trace';

const { promiseMiddleware, callApiMiddleware, awaitMiddleware, awaitReducer } = requests;
export const store = legacy_createStore(
  combineReducers({ orchestra: lib.statusReducer, await: awaitReducer }),
  applyMiddleware(lib.orchestra, callApiMiddleware, awaitMiddleware, promiseMiddleware),
);
export const results: Promise<[number, string]> = store.dispatch([[() => 1, async () => '']]);
// @ts-expect-error -- a string is no step
store.dispatch(['a']);

export const flow = lib.createFlow('flow', (id: number) => () => id);
export const { start, success } = flow;
export const steps = [
  flow(1),
  lib.waitFor('a'),
  lib.settled({ a: flow(1) }),
  lib.race([flow(1)]),
] as const;
export const cleared = lib.clearStatus(flow);
export const generic = <S extends lib.Step>(step: S) =>
  lib.retry(lib.parallel([step, lib.race([step])]));
export const called = store.dispatch({ types: ['A', 'B', 'C'], callAPI: async () => 1 });
export const added = actions.createAction<number>('added');
export const made = actions.createActions({ ONE: (id: number) => id }, 'TWO');
export const reducer = actions.handleAction(added, (sum: number, { payload }) => sum + payload, 0);
export const model = actions.createModel({
  name: 'a',
  state: 0,
  methods: { up: ({ state }) => state + 1 },
  services: { load: async () => 1 },
});
export const { load, up } = model.actions;
export const middlewares = [
  effects.createEffects({}),
  effects.createRemotes({}),
  createTrace(),
] as const;
