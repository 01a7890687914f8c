import { createFlow } from 'redux-orchestra';
import { createDurableFlow } from 'redux-orchestra/durable';
import { useFlow } from 'redux-orchestra/react';
import { expect, fetchUser, type User } from './fixtures.js';

const load = createFlow('load', (id: number) => fetchUser(id));
declare const id: number | undefined;

const run = useFlow(load, 1);
expect(run.result).toBe<User | undefined>();
if (run.phase === 'success') expect(run.result).toBe<User>();
expect(useFlow(id === undefined ? undefined : load, id).result).toBe<User | undefined>();
useFlow(createFlow('none', () => fetchUser(1)));

// @ts-expect-error -- the flow is certain, so it needs its argument
useFlow(load, id);
// @ts-expect-error -- the argument has another type
useFlow(id ? load : undefined, 'one');
// @ts-expect-error -- each repeated effect would make a job
useFlow(createDurableFlow('send', async () => {}));
