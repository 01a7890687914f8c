import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import assert from 'node:assert/strict';
import { afterTest, suite } from './harness/suite.js';

const test = suite('the test command');
const head = `import { suite } from '${new URL('harness/suite.js', import.meta.url)}';
  const test = suite('fixture');`;
const passing = `test('passes', () => {});`;

function runOn(code) {
  const folder = mkdtempSync(join(tmpdir(), 'orchestra-runner-'));
  afterTest(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  if (code !== undefined) writeFileSync(join(folder, 'fixture.test.js'), head + code);
  const env = { ...process.env, TEST_TIMEOUT: '0.2' };
  return new Promise((resolve) => {
    execFile(process.execPath, ['tests/run.js', folder], { env }, (error, output) =>
      resolve([error?.code ?? 0, output.trim().split('\n').at(-1)]),
    );
  });
}

test('passes a sound file, and ends with the count', async () => {
  assert.deepEqual(await runOn(`${passing} test.run();`), [0, '1 passed, 0 failed']);
});

const faults = {
  'a failing test': `test('fails', () => { throw 1; }); test.run();`,
  'a before hook that throws': `test.before(() => { throw 1; }); ${passing} test.run();`,
  'an after.each hook that throws': `test.after.each(() => { throw 1; }); ${passing} test.run();`,
  'a forgotten run()': passing,
  'no matching file': undefined,
  'a file without tests': '',
  'a file that does not load': 'throw new Error();',
  'a stray .only': `${passing} test.only('only', () => {}); test.run();`,
  'a stuck test with a live timer': `test('stuck', () => new Promise(() => setInterval(() => {}, 9))); test.run();`,
  'an unhandled rejection': `test('noisy', () => { Promise.reject(1); }); test.run();`,
};

for (const [fault, code] of Object.entries(faults)) {
  test(`fails on ${fault}`, async () => {
    const [exitCode, lastLine] = await runOn(code);
    assert.equal(exitCode, 1);
    assert.match(lastLine, /^\d+ passed, [1-9] failed$/);
  });
}

test.run();
