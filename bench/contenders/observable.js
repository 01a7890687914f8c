import { createEpicMiddleware, ofType } from 'redux-observable';
import { from, map, startWith, Subject, switchMap } from 'rxjs';
import {
  action,
  createCounterStore,
  otherTypes,
  sendMessages,
  stalled,
  trigger,
  TRIGGER,
} from '../work.js';

const epics = createEpicMiddleware();
export const store = createCounterStore(epics);

export const operations = {
  answer: () => store.dispatch(trigger),
  watchLatest: () => store.dispatch(trigger),
  waiters: () => store.dispatch(action),
  stream() {
    const source = new Subject();
    epics.run(() => source.pipe(map(() => action)));
    sendMessages((value) => source.next(value));
    source.complete();
  },
};

const on = (type, operator) => epics.run((actions) => actions.pipe(ofType(type), operator));
const answer = map(() => action);

export const setUps = {
  answer: () => on(TRIGGER, answer),
  watchLatest: () =>
    on(
      TRIGGER,
      switchMap(() => from(stalled()).pipe(startWith(action))),
    ),
  waiters: (count) => otherTypes(count).forEach((type) => on(type, answer)),
};
