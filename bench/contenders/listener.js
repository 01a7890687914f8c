import { createListenerMiddleware } from '@reduxjs/toolkit';
import { action, createCounterStore, otherTypes, stalled, trigger, TRIGGER } from '../work.js';

const { middleware, startListening } = createListenerMiddleware();
export const store = createCounterStore(middleware);

export const operations = {
  answer: () => store.dispatch(trigger),
  watchLatest: () => store.dispatch(trigger),
  waiters: () => store.dispatch(action),
};

const answer = (_, api) => void api.dispatch(action);

export const setUps = {
  answer: () => startListening({ type: TRIGGER, effect: answer }),
  watchLatest: () =>
    startListening({
      type: TRIGGER,
      async effect(_, api) {
        api.cancelActiveListeners();
        api.dispatch(action);
        await api.pause(stalled());
      },
    }),
  waiters: (count) => otherTypes(count).forEach((type) => startListening({ type, effect: answer })),
};
