import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { node, oldestTsc, run } from '../harness/run.js';
import { rejectionOf } from '../harness/store.js';
import { suite } from '../harness/suite.js';
import { createApp, folder, pack, SLOW } from './apps.js';

const test = suite('the installed package');

const OUTCOME = [[[1, 2], { three: 3 }], 'AbortError'];

/** Installs the package into a new app, and runs flows there. */
async function installAndRun(name, packages, source) {
  const cwd = await createApp(name, packages, { source });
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
    const tarball = await pack();
    assert.match(await run('npx', ['publint', 'run', '--strict', tarball]), /All good/);
    assert.match(await run('npx', ['attw', tarball]), /No problems found/);
  },
  SLOW,
);

test(
  'from the tarball on Redux 5, without React and redux-saga',
  async () => {
    const cwd = await installAndRun('newest', ['redux@5', 'redux-thunk@3']);
    for (const name of ['react', 'redux-saga'])
      await assert.rejects(node(['-e', `require('${name}')`], { cwd }), /Cannot find module/);
    // Node has no `window` and no IndexedDB.
    for (const load of ['await import', 'createRequire(import.meta.url)']) {
      const script = `import { createRequire } from 'node:module'; console.log(typeof (${load}('redux-orchestra/durable')).outbox)`;
      assert.equal(await node(['--input-type=module', '-e', script], { cwd }), 'function\n');
    }
    assert.match(
      readFileSync(join(cwd, 'node_modules/redux-orchestra/dist/cjs/THIRD_PARTY_LICENSES'), 'utf8'),
      /p-limit[^]*yocto-queue[^]*idb[^]*is-network-error/,
    );
  },
  SLOW,
);

test(
  'from the tarball on Redux 4.2 and redux-thunk 2.4, with types',
  async () => {
    const cwd = await installAndRun('oldest', ['redux@4.2.0', 'redux-thunk@2.4.0', 'redux-saga@1']);
    const flags = '--declaration --strict --target es2022 --module nodenext library.ts'.split(' ');
    assert.equal(await oldestTsc(flags, { cwd }), '');
  },
  SLOW,
);

test(
  'the type tests compile on the oldest TypeScript',
  async () => {
    assert.match(await oldestTsc(['--version']), /Version 5\.0\./);
    for (const project of ['tests/types', 'tests/types/register']) {
      assert.equal(await oldestTsc(['-p', project]), '');
    }
  },
  SLOW,
);

test(
  'every source map leads to a file in src/, and so does a stack',
  async () => {
    const cwd = await installAndRun('maps', ['redux@4.0.0', 'redux-thunk@2.3.0']);
    const dist = join(cwd, 'node_modules/redux-orchestra/dist');
    for (const script of readdirSync(dist, { recursive: true }).filter((file) =>
      file.endsWith('.js'),
    )) {
      const { sources, sourcesContent } = JSON.parse(
        readFileSync(join(dist, `${script}.map`), 'utf8'),
      );
      sources.forEach((source, index) => {
        const isThere =
          /\/src\/.*\.ts$/.test(source) && existsSync(join(dist, dirname(script), source));
        assert.ok(isThere || sourcesContent[index], `${script}: ${source}`);
      });
    }
    const line =
      readFileSync('src/builders/time/delay.ts', 'utf8')
        .split('\n')
        .findIndex((text) => text.includes('checkTime(')) + 1;
    for (const [load, ...flags] of [
      ['import(name)'],
      ['import(name)', '--conditions=production'],
      ['Promise.resolve(require(name))'],
    ]) {
      const script = `const name = 'redux-orchestra';
        ${load}.then(({ delay }) => delay(NaN)).catch(({ stack }) => console.log(stack));`;
      const stack = await node([...flags, '--enable-source-maps', '-e', script], { cwd });
      assert.ok(stack.includes(`redux-orchestra/src/builders/time/delay.ts:${line}:`), stack);
    }
  },
  SLOW,
);

test(
  'from a git URL, which builds it, with npm and with pnpm',
  async () => {
    const cwd = join(folder, 'repository');
    for (const path of [
      'src',
      'build',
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
    const url = `git+${pathToFileURL(cwd)}`;
    await installAndRun('git', ['redux@5', 'redux-thunk@3'], url);

    const app = join(folder, 'pnpm');
    cpSync('tests/package/fixtures', app, { recursive: true });
    writeFileSync(join(app, 'package.json'), '{ "private": true }');
    const pnpm = `--yes --prefer-offline pnpm@10 add --config.update-notifier=false --store-dir ${folder}/store`;
    const add = () =>
      run('npx', [...pnpm.split(' '), url, 'redux@5', 'redux-thunk@3'], { cwd: app });
    const { message } = await rejectionOf(add());
    const [allowed] =
      message.match(/^onlyBuiltDependencies:\n.*redux-orchestra.*/m) ?? assert.fail(message);
    writeFileSync(join(app, 'pnpm-workspace.yaml'), allowed);
    await add();
    assert.deepEqual(JSON.parse(await node(['consumer.cjs'], { cwd: app })).import, OUTCOME);
  },
  SLOW,
);

test.run();
