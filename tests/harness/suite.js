import { suite as createSuite } from 'uvu';

const SECONDS = Number(process.env.TEST_TIMEOUT ?? 20);
// Tests replace the global timers with fake ones.
const { setTimeout, clearTimeout, setImmediate } = globalThis;

/** What the runner reports. A test that was registered and did not pass has failed. */
export const tally = { registered: 0, passed: 0, faults: [] };

let unhandled = [];
let cleanups = [];
process.on('unhandledRejection', (reason) => unhandled.push(reason));

/** Lets every microtask run, and Node report the rejections that nobody has handled. */
export const flush = () => new Promise((resolve) => setImmediate(resolve));

/** Takes the unhandled rejections so far. Those that a test leaves behind fail it. */
export async function takeUnhandled() {
  await flush();
  return unhandled.splice(0);
}

/** Calls `cleanup` when the current test ends. */
export const afterTest = (cleanup) => cleanups.unshift(cleanup);

export const leftUnhandled = () => unhandled;

async function guard(body, seconds) {
  let timer;
  const stuck = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Stuck for ${seconds} s`)), seconds * 1000);
  });
  try {
    await Promise.race([body(), stuck]);
    const [...reasons] = await takeUnhandled();
    if (reasons.length) throw new Error(`Unhandled rejection: ${reasons[0]?.stack ?? reasons[0]}`);
  } catch (error) {
    throw error instanceof Error ? error : new Error(`Threw ${JSON.stringify(error)}`);
  } finally {
    clearTimeout(timer);
    unhandled = [];
    const due = cleanups;
    cleanups = [];
    for (const cleanup of due) await cleanup();
  }
}

function guardHook(register, name) {
  return (hook) =>
    register(async () => {
      try {
        await hook();
      } catch (error) {
        tally.faults.push(`A hook of "${name}" threw: ${error?.stack ?? error}`);
      }
    });
}

/** A uvu suite that cannot fail silently. A slow test gives its limit as `seconds`. */
export function suite(name) {
  const inner = createSuite(name);
  const test = (title, body, { seconds = SECONDS } = {}) => {
    tally.registered++;
    inner(title, async () => {
      await guard(body, seconds);
      tally.passed++;
    });
  };
  test.only = (title) => tally.faults.push(`A stray .only on "${title}"`);
  for (const when of ['before', 'after']) {
    test[when] = guardHook(inner[when], name);
    test[when].each = guardHook(inner[when].each, name);
  }
  test.run = inner.run;
  return test;
}
