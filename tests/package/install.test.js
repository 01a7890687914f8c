import assert from 'node:assert/strict';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { node, oldestTsc, run } from '../support/run.js';
import { suite } from '../support/suite.js';

const test = suite('the installed package');

const SLOW = { seconds: 400 };
const OUTCOME = [[[1, 2], { three: 3 }], 'AbortError'];
let folder;
let tarball;

test.before(async () => {
  folder = mkdtempSync(join(tmpdir(), 'orchestra-'));
  const [{ filename }] = JSON.parse(
    await run('npm', ['pack', '--json', '--pack-destination', folder]),
  );
  tarball = join(folder, filename);
});
test.after(() => rmSync(folder, { recursive: true, force: true }));

/** Installs the packages into a new app outside the checkout, and runs flows there. */
async function installAndRun(name, packages) {
  const cwd = join(folder, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
  cpSync('tests/package/consumer.cjs', join(cwd, 'consumer.cjs'));
  await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages], {
    cwd,
  });
  assert.deepEqual(JSON.parse(await node(['consumer.cjs'], { cwd })), {
    require: OUTCOME,
    import: OUTCOME,
    mixed: OUTCOME,
  });
  return cwd;
}

test(
  'publint and are-the-types-wrong find nothing',
  async () => {
    assert.match(await run('npx', ['publint', 'run', '--strict', tarball]), /All good/);
    assert.match(await run('npx', ['attw', tarball]), /No problems found/);
  },
  SLOW,
);

test(
  'from the tarball on Redux 5, without React',
  async () => {
    const cwd = await installAndRun('newest', [tarball, 'redux@5', 'redux-thunk@3']);
    await assert.rejects(node(['-e', 'require("react")'], { cwd }), /Cannot find module/);
    assert.match(
      readFileSync(join(cwd, 'node_modules/redux-orchestra/dist/cjs/THIRD_PARTY_LICENSES'), 'utf8'),
      /p-limit[^]*yocto-queue/,
    );
  },
  SLOW,
);

test(
  'from the tarball on Redux 4.2 and redux-thunk 2.4, with types',
  async () => {
    const cwd = await installAndRun('oldest', [tarball, 'redux@4.2.0', 'redux-thunk@2.4.0']);
    cpSync('tests/package/library.ts', join(cwd, 'library.ts'));
    const flags = '--declaration --strict --target es2022 --module nodenext library.ts'.split(' ');
    assert.equal(await oldestTsc(flags, { cwd }), '');
  },
  SLOW,
);

test(
  'the hooks work on React 18 and react-redux 9.0',
  async () => {
    const cwd = await installAndRun('react', [
      tarball,
      'redux@5',
      'redux-thunk@3',
      'react@18.0.0',
      'react-dom@18.0.0',
      'react-redux@9.0.0',
    ]);
    cpSync('tests/react/checks.js', join(cwd, 'checks.js'));
    const script = `
    const { window } = new (await import('${pathToFileURL(resolve('node_modules/jsdom/lib/api.js'))}')).default.JSDOM();
    Object.assign(globalThis, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: true });
    globalThis.navigator ??= window.navigator;
    const checks = Object.values((await import('./checks.js')).checks);
    for (const check of checks) await check();
    console.log((await import('react')).version.slice(0, 2), checks.length);
    process.exit();`;
    assert.equal(await node(['--input-type=module', '-e', script], { cwd }), '18 3\n');
  },
  SLOW,
);

test(
  'from a git URL, which builds it',
  async () => {
    const cwd = join(folder, 'repository');
    for (const path of [
      'src',
      'build.mjs',
      'tsconfig.json',
      'package.json',
      'package-lock.json',
      '.npmrc',
      '.gitignore',
    ]) {
      cpSync(path, join(cwd, path), { recursive: true });
    }
    const git = (...args) =>
      run(
        'git',
        [
          '-c',
          'user.name=test',
          '-c',
          'user.email=test@example.invalid',
          '-c',
          'commit.gpgsign=false',
          ...args,
        ],
        { cwd },
      );
    await git('init');
    await git('add', '.');
    await git('commit', '-m', 'Test');
    await installAndRun('git', [`git+${pathToFileURL(cwd)}`, 'redux@5', 'redux-thunk@3']);
  },
  SLOW,
);

test.run();
