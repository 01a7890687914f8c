import { combineSlices, configureStore, miniSerializeError } from '@reduxjs/toolkit';
import { createOrchestra, statusReducer } from 'redux-orchestra';
import { checkout } from './Checkout';
import { dashboard } from './Dashboard';
import { places } from './Places';
import { search } from './Search';
import { trace } from './Timeline';
import { upload } from './Upload';

const orchestra = createOrchestra({ observer: trace.observer, serializeError: miniSerializeError });

export const store = configureStore({
  reducer: combineSlices({ orchestra: statusReducer }, places, dashboard, search, upload, checkout),
  middleware: (get) => get().prepend(orchestra),
});
