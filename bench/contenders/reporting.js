import { createOrchestra } from 'redux-orchestra';
import { asyncThunk, createCounterStore } from '../work.js';

export const store = createCounterStore(createOrchestra({ onError: console.error }));

export const operations = {
  thunks: () => store.dispatch([asyncThunk, [asyncThunk, asyncThunk], asyncThunk, asyncThunk]),
};
