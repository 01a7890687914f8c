import { waitFor, watch } from 'redux-orchestra';
import { expect } from '../expect.js';
import { type RootState, store } from './store.js';

watch(
  (_, state, previous) => (expect(previous).toBe<RootState>(), state.user !== previous.user),
  () => null,
);

type Ping = { type: 'ping' };
const isFirstPing = (action: { type: string }, _: RootState, previous: RootState): action is Ping =>
  action.type === 'ping' && !previous.user;
expect(await store.dispatch(waitFor(isFirstPing))).toBe<Ping>();
