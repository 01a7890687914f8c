import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createOrchestra } from 'redux-orchestra';
import { createSagaStep } from 'redux-orchestra/saga';
import { thunk } from 'redux-thunk';
import { createStore } from '../harness/store.js';

/** `test:compat` names an app here, whose redux-saga the tests then use. */
const app = process.env.SAGA_APP;
const load = (name) => (app ? createRequire(join(app, 'index.js'))(name) : import(name));

const { default: createSagaMiddleware } = await load('redux-saga');
export const effects = await load('redux-saga/effects');

/** A store with both libraries. `errors` has what each of them has reported. */
export function createSagaStore() {
  const errors = { ours: [], saga: [] };
  const sagas = createSagaMiddleware({ onError: (error) => errors.saga.push(error) });
  const orchestra = createOrchestra({ onError: (error) => errors.ours.push(error) });
  const store = createStore({ middleware: [orchestra, thunk, sagas] });
  return { ...store, errors, run: sagas.run, sagaStep: createSagaStep(sagas) };
}
