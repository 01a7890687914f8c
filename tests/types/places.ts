// Each expected error stands on the line of the bad step, so this compiles only if it points there.
import { createAction } from '@reduxjs/toolkit';
import { parallel, race, retry, sequence, settled, type Group } from 'redux-orchestra';
import { a, count, dispatch, expect, fetchUser, type User } from './fixtures.js';

const opened = createAction('opened');

for (const builder of [parallel, settled]) {
  builder([
    a,
    // @ts-expect-error -- the creator was not called
    opened,
  ]);
}
sequence([
  a,
  // @ts-expect-error -- the creator was not called
  fetchUser,
]);
race([
  a,
  // @ts-expect-error -- the creator was not called
  opened,
]);
export const group = {
  types: ['A', 'B', 'C'],
  payload: [
    count,
    // @ts-expect-error -- a thunk needs a function around it
    fetchUser(1),
  ],
} satisfies Group;

// @ts-expect-error -- a creator does not pass for an action like its neighbour
dispatch([a, opened]);
// @ts-expect-error -- nor does it in a builder
retry([a, opened]);

const frozen = [a, fetchUser(1)] as const;
const built = sequence([a, fetchUser(1)]);
expect(await dispatch(frozen)).toBe<User>();
expect(await dispatch([a, built])).toBe<User>();
