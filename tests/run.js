// Runs the test files under the given paths, by default all that need neither a browser nor the
// network. uvu's own command exits with 0 on a hook that throws, a forgotten `run()`, a stray
// `.only` and an empty match.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

globalThis.UVU_DEFER = 1;
globalThis.UVU_QUEUE = [];
const { exec } = await import('uvu');
const { flush, leftUnhandled, tally } = await import('./harness/suite.js');

const filesIn = (path) =>
  statSync(path).isDirectory()
    ? readdirSync(path, { recursive: true })
        .filter((file) => file.endsWith('.test.js'))
        .map((file) => join(path, file))
        .sort()
    : [path];

const paths = process.argv.slice(2);
const files = paths.length
  ? paths.flatMap(filesIn)
  : filesIn('tests').filter((file) => !/^tests.(browser|package)/.test(file));

for (const [index, file] of files.entries()) {
  globalThis.UVU_INDEX = index;
  globalThis.UVU_QUEUE.push([file]);
  const before = tally.registered;
  try {
    await import(pathToFileURL(file));
    if (tally.registered === before) tally.faults.push(`${file} has no tests`);
    else if (globalThis.UVU_QUEUE[index].length === 1) tally.faults.push(`${file} lacks run()`);
  } catch (error) {
    tally.faults.push(`${file} did not load: ${error?.stack ?? error}`);
  }
}
if (!files.length) tally.faults.push('No test file matches');

await exec();
await flush();
for (const reason of leftUnhandled()) tally.faults.push(`Unhandled rejection: ${reason}`);

for (const fault of tally.faults) console.log(fault);
const failed = tally.registered - tally.passed + tally.faults.length;
// A stuck test may have left a timer, so the process does not wait for its event loop to empty.
process.stdout.write(`${tally.passed} passed, ${failed} failed\n`, () =>
  process.exit(failed ? 1 : 0),
);
