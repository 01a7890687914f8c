import combineModule from 'redux-combine-actions';
import sequenceModule from 'redux-sequence-action';
import { action, asyncThunk, createCounterStore, times, types } from '../work.js';

export const store = createCounterStore(
  sequenceModule.default ?? sequenceModule,
  combineModule.default ?? combineModule,
);
const { dispatch } = store;
const creator = () => asyncThunk;
const long = times(20000, action);
const wide = times(5000, asyncThunk);

export const operations = {
  pass: () => dispatch(action),
  plain: () => dispatch([action, [action, action], action, action]),
  thunks: () => dispatch([asyncThunk, [asyncThunk, asyncThunk], asyncThunk, asyncThunk]),
  group: () => dispatch({ types, payload: [creator, creator, creator] }),
  long: () => dispatch(long),
  wide: () => dispatch([wide]),
};
