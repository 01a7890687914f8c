// Runs in a process of its own, and times one contender on one workload whenever it is asked to.
import { workloads } from './work.js';

const [contender, name, size = 1000] = process.argv.slice(2);
const { store, operations, setUps } = await import(`./contenders/${contender}.js`);
const operation = operations[name];
const { actions, sync } = workloads[name];

function repeat(count) {
  for (let done = 0; done < count; done++) operation();
  // What a contender has put off into microtasks counts too.
  return new Promise((resolve) => setImmediate(resolve));
}

async function repeatAwaited(count) {
  for (let done = 0; done < count; done++) await operation();
}

/** Nanoseconds for one operation. */
async function time(count) {
  const before = store.getState();
  const start = performance.now();
  await (sync ? repeat : repeatAwaited)(count);
  const elapsed = performance.now() - start;
  const counted = store.getState() - before;
  if (counted !== count * actions) {
    throw new Error(`${contender} on ${name}: ${counted} actions, not ${count * actions}`);
  }
  return (elapsed * 1e6) / count;
}

if (operation) {
  setUps?.[name]?.(Number(size));
  // Warm up, and find the count that takes about 12 ms. The machine's speed changes little in that time.
  let count = 1;
  for (const until = performance.now() + 400; performance.now() < until;) {
    count = Math.ceil(Math.min(count * 4, 12e6 / (await time(count))));
  }
  process.on('message', async () => process.send(await time(count)));
}
process.send(Boolean(operation));
