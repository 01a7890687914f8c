// Reports the time for so many jobs of an outbox, or the heap that they leave. The storage is in memory.
import { selectPending } from 'redux-orchestra/durable';
import { drainOffline, openOurs } from '../outbox/contenders.js';
import { heap } from '../work.js';

const [mode, size] = [process.argv[2], Number(process.argv[3])];

/** It has AsyncStorage's shape, with the callbacks that redux-offline's redux-persist needs. */
function createStorage() {
  const items = new Map();
  const answer = async (value, callback) => (await null, callback?.(null, value), value);
  return {
    getAllKeys: (callback) => answer([...items.keys()], callback),
    getItem: (key, callback) => answer(items.get(key) ?? null, callback),
    setItem: (key, text, callback) => answer(void items.set(key, text), callback),
    removeItem: (key, callback) => answer(void items.delete(key), callback),
  };
}

const idOf = (index) => `local-id-${index}`.padEnd(21, '_');

async function storeAndDrain(count, options) {
  const box = openOurs({ storage: createStorage(), ...options });
  const times = [await box.store(count), await box.drain()];
  await box.close();
  return times;
}

const cycle = (options) => async (count) =>
  (await storeAndDrain(count, options)).reduce((a, b) => a + b);

const measure = {
  cycle: cycle(),
  chain: cycle({
    argOf: (index) => ({ index, id: idOf(index), parent: idOf(index - 1) }),
    flowOptions: { creates: ({ id }) => id, serverId: (index) => index },
  }),
  merged: cycle({ flowOptions: { merge: (older, newer) => ({ ...older, ...newer }) } }),
  subscribed: cycle({ onState: (state) => selectPending(state).length }),
  drain: async (count) => (await storeAndDrain(count))[1],
  offline: (count) => drainOffline(count, 0, createStorage()),
  // The heap is read while the outbox is still open.
  async leak(count) {
    const box = openOurs({ storage: createStorage() });
    const heapAfter = async (jobs) => {
      for (let done = 0; done < jobs; done += 1000)
        await Promise.all([box.store(1000), box.drain()]);
      return heap();
    };
    const before = await heapAfter(5000);
    const growth = (await heapAfter(count)) - before;
    await box.close();
    return growth;
  },
}[mode];

for (let round = 0; round < 3; round++) await measure(1000);
process.send(await measure(size));
