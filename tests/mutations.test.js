import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { suite } from './harness/suite.js';
import { mutations } from './mutations.js';

const test = suite('the mutations');

// `npm run test:mutations` is too slow for CI, and would only find this out when someone runs it.
test('each still applies to the source', () => {
  const applies = ([file, from]) =>
    existsSync(`src/${file}`) && readFileSync(`src/${file}`, 'utf8').includes(from);
  assert.deepEqual(
    Object.keys(mutations).filter((name) => !applies(mutations[name])),
    [],
  );
});

test('each leaves code that can be parsed, or the random tests would not even run', () => {
  for (const [file, from, to] of Object.values(mutations))
    transformSync(readFileSync(`src/${file}`, 'utf8').replace(from, to), {
      loader: 'ts',
      sourcefile: from,
    });
});

test.run();
