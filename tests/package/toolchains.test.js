import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { node, run } from '../harness/run.js';
import { suite } from '../harness/suite.js';
import { createApp, SLOW } from './apps.js';

const test = suite('toolchains');

const PEERS = [
  'redux@4.2.1',
  'react@17.0.2',
  'react-dom@17.0.2',
  'react-redux@7.2.9',
  'redux-saga@1.1.3',
];
/** What `fixtures/flow.js` gives. */
const OUTCOME = {
  state: ['abc', 'request', 'effect', 'streamed', 'saga'],
  most: 2,
  job: ['reserve', 'charge 7A', 'charge 7A', 'charge 7A', 1],
  related: [
    ['V1StGXR8_Z5jdHi6B-myT'],
    true,
    [
      ['POST', '/tasks', { projectId: 7, title: 'Pack' }, false],
      ['PATCH', '/tasks/1', { id: 1, title: 'Pack light', isDone: true }, false],
    ],
  ],
  late: [true, true],
  watcher: 'AbortError',
  functions: 3,
};

const createOldApp = (name, tools) => createApp(name, [...PEERS, ...tools], { type: 'commonjs' });

/** Bundles with the app's webpack, in production mode, and gives the code. */
async function webpack(cwd, entry) {
  const script = `require('webpack')({ mode: 'production', performance: false, entry: './${entry}' }, (error, stats) => {
    if (error || stats.hasErrors() || stats.hasWarnings()) throw error || new Error(stats.toString());
  });`;
  // webpack 4 hashes with MD4, which Node has switched off.
  await node(['--openssl-legacy-provider', '-e', script], { cwd });
  return readFileSync(join(cwd, 'dist/main.js'), 'utf8');
}

test(
  'webpack 4 bundles every entry with no loader, and leaves out what is not used',
  async () => {
    const cwd = await createOldApp('webpack-4', ['webpack@4.47.0']);
    const code = await webpack(cwd, 'main.js');
    assert.deepEqual(JSON.parse(await node(['dist/main.js'], { cwd })), OUTCOME);
    assert.doesNotMatch(code, /RollbackError|undoable/);
  },
  SLOW,
);

test(
  'webpack 5 and Vite pick the production build, and keep no unused error class',
  async () => {
    const cwd = await createApp('bundlers', ['redux@5', 'webpack@5', 'vite@8']);
    writeFileSync(
      join(cwd, 'index.js'),
      "import { orchestra } from 'redux-orchestra'; window.orchestra = orchestra;",
    );
    writeFileSync(join(cwd, 'index.html'), '<script type="module" src="./index.js"></script>');
    const bundles = [await webpack(cwd, 'index.js')];
    await run('npx', ['vite', 'build'], { cwd });
    const assets = join(cwd, 'dist/assets');
    bundles.push(readFileSync(join(assets, readdirSync(assets)[0]), 'utf8'));
    for (const code of bundles) {
      assert.match(code, /AbortError/);
      assert.doesNotMatch(code, /but is|call it|console\.warn|TimeoutError|RollbackError/);
    }
  },
  SLOW,
);

test(
  'Jest 27 loads every entry with no configuration',
  async () => {
    const cwd = await createOldApp('jest-27', ['jest@27.5.1', '@babel/preset-env@7']);
    // This is for the app's own files. Jest leaves node_modules as it is.
    writeFileSync(
      join(cwd, '.babelrc'),
      '{ "presets": [["@babel/env", { "targets": { "node": 12 } }]] }',
    );
    writeFileSync(
      join(cwd, 'flow.test.js'),
      `import { runFlow } from './flow.js';
      test('runs', async () => expect(await runFlow()).toEqual(${JSON.stringify(OUTCOME)}));`,
    );
    const { numPassedTests } = JSON.parse(
      await run('npx', ['jest', '--json', '--no-cache', '--no-watchman'], { cwd }),
    );
    assert.equal(numPassedTests, 1);
  },
  SLOW,
);

test(
  "the tests of behaviour pass after Babel's loose mode",
  async () => {
    const cwd = await createApp('babel', ['@babel/core@7', '@babel/preset-env@7']);
    const babel = createRequire(join(cwd, 'index.js'))('@babel/core');
    const loose = resolve('.tmp/loose');
    rmSync(loose, { recursive: true, force: true });
    cpSync(join(cwd, 'node_modules/redux-orchestra/dist/legacy'), loose, { recursive: true });
    for (const file of readdirSync(loose, { recursive: true }).filter((name) =>
      name.endsWith('.js'),
    )) {
      const presets = [['@babel/env', { loose: true, modules: false, targets: 'ie 11' }]];
      const path = join(loose, file);
      writeFileSync(
        path,
        babel.transformSync(readFileSync(path, 'utf8'), { cwd, presets, inputSourceMap: false })
          .code,
      );
    }
    const paths = {
      'redux-orchestra': ['./index.js'],
      'redux-orchestra/*': ['./*/index.js', './compat/*/index.js'],
    };
    const config = join(loose, 'tsconfig.json');
    writeFileSync(config, JSON.stringify({ compilerOptions: { paths } }));
    const tsx = (...args) => run('npx', ['tsx', '--tsconfig', config, ...args]);

    const where = "console.log(import.meta.resolve('redux-orchestra'))";
    writeFileSync('.tmp/where.js', where);
    assert.match(await tsx('.tmp/where.js'), /loose/);
    const folders =
      'builders compat core diagnostics durable flows middleware model monitor react saga trace';
    assert.match(
      await tsx('tests/run.js', ...folders.split(' ').map((name) => `tests/${name}`)),
      / 0 failed/,
    );
  },
  SLOW,
);

test(
  'Metro bundles every entry, with and without package exports, and Hermes runs the flow',
  async () => {
    const tools = [
      'metro@0.83',
      '@react-native/babel-preset@0.86',
      '@babel/runtime@7',
      'abort-controller@3',
      'hermes-engine-cli@0.12.0',
    ];
    const peers = ['redux@5', 'react@19', 'react-redux@9', 'redux-saga@1'];
    const cwd = await createApp('metro', [...peers, ...tools], { type: 'commonjs' });
    writeFileSync(
      join(cwd, 'babel.config.js'),
      "module.exports = { presets: ['module:@react-native/babel-preset'] };",
    );
    writeFileSync(join(cwd, 'index.js'), "import './native.js'; import './main.js';");
    const platform = { linux: 'linux64', darwin: 'osx', win32: 'win64' }[process.platform];
    for (const withExports of [false, true]) {
      const config = {
        resolver: { unstable_enablePackageExports: withExports, useWatchman: false },
        cacheStores: [],
        maxWorkers: 1,
      };
      writeFileSync(join(cwd, 'metro.config.js'), `module.exports = ${JSON.stringify(config)};`);
      await run('npx', ['metro', 'build', 'index.js', '--out', 'bundle.js', '--minify', 'false'], {
        cwd,
      });
      const hermes = join(cwd, `node_modules/hermes-engine-cli/${platform}-bin/hermes`);
      const [engine, outcome] = (await run(hermes, ['-w', 'bundle.js'], { cwd })).split('\n');
      assert.deepEqual([engine, outcome], ['object', JSON.stringify(OUTCOME)]);
    }
  },
  SLOW,
);

test.run();
