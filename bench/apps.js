// What a React and Redux Toolkit app grows by, with real bundlers. It needs the npm registry.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { run } from '../tests/harness/run.js';
import { createApp } from '../tests/package/apps.js';

const PACKAGES = [
  '@reduxjs/toolkit@2',
  'react@19',
  'react-dom@19',
  'react-redux@9',
  'redux-saga@1',
];
const TOOLS = ['vite@8', 'esbuild@0.28', 'webpack@5', 'webpack-cli@6'];

/** Each loads a user, and then two lists together. */
const libraries = {
  none: {
    imports: {},
    middleware: '',
    start: 'store.dispatch(user()).then(() => Promise.all([posts(), teams()].map(store.dispatch)))',
  },
  orchestra: {
    imports: { 'redux-orchestra': 'orchestra' },
    middleware: 'orchestra',
    start: 'store.dispatch([user(), [posts(), teams()]])',
  },
  saga: {
    imports: { 'redux-saga': 'default: createSagas', 'redux-saga/effects': 'all, putResolve' },
    middleware: '(window.sagas = createSagas())',
    start: `window.sagas.run(function* () {
      yield putResolve(user());
      yield all([putResolve(posts()), putResolve(teams())]);
    })`,
  },
};

const asImport = ([from, names]) => `import { ${names.replace(':', ' as')} } from '${from}';`;
const asRequire = ([from, names]) => `const { ${names} } = require('${from}');`;

function sourceOf({ imports, middleware, start }, load) {
  const all = {
    '@reduxjs/toolkit': 'configureStore, createAsyncThunk, createSlice',
    react: 'createElement',
    'react-dom/client': 'createRoot',
    'react-redux': 'Provider, useSelector',
    ...imports,
  };
  return `${Object.entries(all).map(load).join('\n')}
    const [user, posts, teams] = ['user', 'posts', 'teams'].map((name) =>
      createAsyncThunk(name, async () => (await fetch(name)).text()));
    const { reducer } = createSlice({ name: 'name', initialState: '', reducers: {},
      extraReducers: (builder) => builder.addCase(user.fulfilled, (_, { payload }) => payload) });
    const store = configureStore({ reducer, middleware: (get) => get().prepend(${middleware}) });
    const Name = () => useSelector((name) => name);
    createRoot(document.body).render(createElement(Provider, { store }, createElement(Name)));
    ${start};`;
}

const ESBUILD = 'esbuild app.js --bundle --minify --outdir=dist';
const WEBPACK = 'webpack ./app.js --mode=production';
const bundlers = {
  Vite: ['vite build --assetsDir .', asImport],
  webpack: [WEBPACK, asImport],
  'esbuild with `--conditions=production,module`': [
    `${ESBUILD} --conditions=production,module`,
    asImport,
  ],
  'esbuild without that': [ESBUILD, asImport],
  'webpack, through `require`': [WEBPACK, asRequire],
};

/** Yields each bundler's name, with the app's gzipped bytes for each of `libraries`. */
export async function* measureApps() {
  const cwd = await createApp('size', [...PACKAGES, ...TOOLS]);
  // With a `type`, webpack would take only one kind of module.
  writeFileSync(join(cwd, 'package.json'), '{}');
  writeFileSync(join(cwd, 'index.html'), '<script type="module" src="./app.js"></script>');
  const dist = join(cwd, 'dist');
  for (const [title, [command, load]] of Object.entries(bundlers)) {
    const bytes = {};
    for (const [name, library] of Object.entries(libraries)) {
      rmSync(dist, { recursive: true, force: true });
      writeFileSync(join(cwd, 'app.js'), sourceOf(library, load));
      await run('npx', command.split(' '), { cwd });
      const file = readdirSync(dist).find((one) => one.endsWith('.js'));
      bytes[name] = gzipSync(readFileSync(join(dist, file)), { level: 9 }).length;
    }
    yield [title, bytes];
  }
}
