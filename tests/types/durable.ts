import { task } from 'redux-orchestra';
import { cancelJob, createDurableFlow, outbox, stages } from 'redux-orchestra/durable';
import localforage from 'localforage';
import { dispatch, expect, fetchUser, type User } from './fixtures.js';

const send = createDurableFlow('send', (text: string, { idempotencyKey }) =>
  task(async () => text + idempotencyKey),
);
const ping = createDurableFlow('ping', async () => 1);
const order = createDurableFlow(
  'order',
  stages<number>()
    .add('user', {
      run: (id) => fetchUser(id),
      undo: (id, { results }) => void expect(results.user).toBe<User>(),
    })
    .add('name', {
      run: async (id, { results }) => [id, results.user.name] as const,
    }),
  { key: (id) => id, queue: (id) => id.toFixed() },
);
// @ts-expect-error -- no earlier stage has that name
stages().add('a', { run: async (_, { results }) => results.b });

expect(await dispatch(send('')).unwrap()).toBe<string>();
expect(await dispatch(ping()).unwrap()).toBe<number>();
expect(await dispatch(order(1)).unwrap()).toBe<readonly [number, string]>();
expect((await dispatch(send(''))).type).toBe<`send/${'success' | 'error' | 'abort' | 'suspend'}`>();
expect((await dispatch(send(''))).meta.jobId).toBe<string>();
expect(await dispatch(cancelJob(''))).toBe<boolean>();
// @ts-expect-error -- the argument is a string
send(1);
// @ts-expect-error -- a job is cancelled by its id
send.cancel();

outbox({ flows: [send, ping, order], owner: '', storage: localStorage });
outbox({ flows: [], owner: '', storage: localforage });
// @ts-expect-error -- it needs an owner
outbox({ flows: [send] });
// @ts-expect-error -- it cannot list its keys
outbox({ flows: [], owner: '', storage: { getItem() {}, setItem() {}, removeItem() {} } });
// @ts-expect-error -- a thunk's creator is no durable flow
outbox({ flows: [fetchUser], owner: '' });
