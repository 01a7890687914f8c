// Shows that the random tests can fail: it breaks a copy of the source in one way at a time.
// Arguments choose the breaks whose names contain them.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { mutations } from './mutations.js';

const COPY = '.tmp/mutant';

/** The number of the random case that fails, if one does. */
function firstFailure(folder) {
  const { stdout } = spawnSync(process.execPath, ['--import', 'tsx', 'tests/run.js', folder], {
    cwd: COPY,
    env: { ...process.env, NO_SHRINK: '1' },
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

const OUTBOX = 'tests/durable/promises.test.js';

const firstCatch = (file) =>
  file.startsWith('durable/')
    ? firstFailure(OUTBOX)
    : (firstFailure('tests/model') ?? firstFailure('tests/property'));

copySource();
if (firstCatch('core/') ?? firstCatch('durable/'))
  throw new Error('The random tests fail on the source as it is');

const chosen = process.argv.slice(2);
let missed = 0;
for (const [name, [file, from, to]] of Object.entries(mutations)) {
  if (chosen.length && !chosen.some((part) => name.includes(part))) continue;
  copySource();
  const source = readFileSync(`src/${file}`, 'utf8');
  if (!source.includes(from)) throw new Error(`src/${file} no longer has: ${from}`);
  writeFileSync(`${COPY}/src/${file}`, source.replace(from, to));

  const caught = firstCatch(file);
  if (!caught) missed++;
  console.log(`${name}: ${caught ?? 'NOT CAUGHT'}`);
}
rmSync(COPY, { recursive: true, force: true });
process.exitCode = missed ? 1 : 0;
