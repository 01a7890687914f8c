import { createOrchestra } from 'redux-orchestra';
import { createSagaStep } from 'redux-orchestra/saga';
import createSagaMiddleware from 'redux-saga';
import { thunk } from 'redux-thunk';
import { createStore } from '../harness/store.js';

/** A store with both libraries. `errors` has what each of them has reported. */
export function createSagaStore() {
  const errors = { ours: [], saga: [] };
  const sagas = createSagaMiddleware({ onError: (error) => errors.saga.push(error) });
  const orchestra = createOrchestra({ onError: (error) => errors.ours.push(error) });
  const store = createStore({ middleware: [orchestra, thunk, sagas] });
  return { ...store, errors, run: sagas.run, sagaStep: createSagaStep(sagas) };
}
