import pLimit from 'p-limit';
import { action, asyncThunk, createCounterStore, times, types } from '../work.js';

export const store = createCounterStore();
const { dispatch } = store;
const long = times(20000, action);
const wide = times(5000, asyncThunk);

export const operations = {
  pass: () => dispatch(action),
  async plain() {
    for (let count = 0; count < 5; count++) dispatch(action);
  },
  async thunks() {
    await dispatch(asyncThunk);
    await Promise.all([dispatch(asyncThunk), dispatch(asyncThunk)]);
    await dispatch(asyncThunk);
    return dispatch(asyncThunk);
  },
  async group() {
    dispatch({ type: types[0] });
    try {
      const requests = [dispatch(asyncThunk), dispatch(asyncThunk), dispatch(asyncThunk)];
      return dispatch({ type: types[1], payload: await Promise.all(requests) });
    } catch (payload) {
      return dispatch({ type: types[2], payload, error: true });
    }
  },
  async long() {
    for (const step of long) dispatch(step);
  },
  wide: () => Promise.all(wide.map((step) => dispatch(step))),
  limited() {
    const limit = pLimit(8);
    return Promise.all(wide.map((step) => limit(dispatch, step)));
  },
};
