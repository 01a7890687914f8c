// Shows that the random tests can fail: it breaks a copy of the source in one way at a time.
// Arguments choose the breaks whose names contain them.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { mutations } from './mutations.js';

const COPY = `.tmp/mutant-${process.pid}`;

/** The number of the random case that fails, if one does. */
function firstFailure(folder) {
  const { stdout } = spawnSync(process.execPath, ['--import', 'tsx', 'tests/run.js', folder], {
    cwd: COPY,
    env: { OUTBOX_STORIES: '3000', QUERY_STORIES: '500', ...process.env, NO_SHRINK: '1' },
    encoding: 'utf8',
  });
  const number = /Property failed after (\d+) tests/.exec(stdout)?.[1];
  return number && `caught by case ${number} of ${folder}`;
}

function copySource() {
  rmSync(COPY, { recursive: true, force: true });
  for (const path of ['src', 'tests', 'tsconfig.json', 'package.json'])
    cpSync(path, `${COPY}/${path}`, { recursive: true });
}

const TESTS = {
  durable: ['tests/durable/story.test.js', 'tests/durable/promises.test.js'],
  query: ['tests/query/story.test.js', 'tests/query/online.test.js'],
  core: ['tests/model', 'tests/property'],
};

const testsFor = (file) => TESTS[file.split('/')[0]] ?? TESTS.core;
const firstCatch = (files) =>
  files.reduce((caught, tests) => caught ?? firstFailure(tests), undefined);

copySource();
const parts = process.argv.slice(2);
const chosen = Object.entries(mutations).filter(
  ([name]) => !parts.length || parts.some((part) => name.includes(part)),
);
const kinds = new Set(chosen.map(([, [file]]) => testsFor(file)));
if ([...kinds].some(firstCatch)) throw new Error('The random tests fail on the source as it is');

let missed = 0;
for (const [name, [file, from, to]] of chosen) {
  copySource();
  const source = readFileSync(`src/${file}`, 'utf8');
  if (!source.includes(from)) throw new Error(`src/${file} no longer has: ${from}`);
  writeFileSync(`${COPY}/src/${file}`, source.replace(from, to));

  const caught = firstCatch(testsFor(file));
  if (!caught) missed++;
  console.log(`${name}: ${caught ?? 'NOT CAUGHT'}`);
}
rmSync(COPY, { recursive: true, force: true });
process.exitCode = missed ? 1 : 0;
