// Reports the time for so many jobs of an outbox, or the heap that they leave. The storage is in memory.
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

async function storeAndDrain(count) {
  const box = openOurs(createStorage());
  const times = [await box.store(count), await box.drain()];
  await box.close();
  return times;
}

const measure = {
  cycle: async (count) => (await storeAndDrain(count)).reduce((a, b) => a + b),
  drain: async (count) => (await storeAndDrain(count))[1],
  offline: (count) => drainOffline(count, createStorage()),
  // The heap is read while the outbox is still open.
  async leak(count) {
    const box = openOurs(createStorage());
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
