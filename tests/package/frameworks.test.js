// The guides' code for React Router and Next, on the real packages.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { blocks } from '../docs/blocks.js';
import { node } from '../harness/run.js';
import { reply, serve } from '../harness/server.js';
import { afterTest, suite } from '../harness/suite.js';
import { createApp, SLOW } from './apps.js';

const test = suite('frameworks');

const PACKAGES = [
  'react@19',
  'react-dom@19',
  '@reduxjs/toolkit@2',
  'typescript@6',
  '@types/react@19',
  '@types/node@20',
];

function write(cwd, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
}

const fromDocs = (path) => ({ [path]: blocks.find(({ file }) => file === path).code });

/** Answers with these statuses in turn. 0 gets no answer. */
async function serveAccount(statuses) {
  const seen = [];
  const { url } = await serve((_, response) => {
    const status = statuses[seen.length];
    seen.push(status);
    if (status) reply(response, status, { name: 'Ada' });
  });
  return { url, seen };
}

test(
  "React Router's loader is retried after a 503, follows a redirect at once, and is aborted with its navigation",
  async () => {
    const cwd = await createApp('router', [...PACKAGES, 'react-router@7']);
    const { url, seen } = await serveAccount([503, 200, 401, 0]);
    write(cwd, {
      ...fromDocs('accountLoader.ts'),
      'store.ts': `import { configureStore } from '@reduxjs/toolkit';
        import { orchestra } from 'redux-orchestra';
        export const API = '${url}';
        const reducer = (_: unknown, { type }: { type: string }) => type;
        export const store = configureStore({ reducer, middleware: (get) => get().prepend(orchestra) });`,
      'navigate.js': `import { createMemoryRouter } from 'react-router';
        import { idle } from 'redux-orchestra';
        import { loader } from './accountLoader.js';
        import { store } from './store.js';
        const router = createMemoryRouter([{ path: '/' }, { path: '/sign-in' }, { id: 'account', path: '/account', loader }]);
        const look = () => console.log(router.state.location.pathname, router.state.loaderData.account?.name, store.getState());
        await router.navigate('/account').then(look);
        await router.navigate('/account').then(look);
        const started = new Promise((resolve) => store.subscribe(resolve));
        router.navigate('/account');
        await started;
        await router.navigate('/');
        await store.dispatch(idle()).then(look);`,
    });
    const options = '--strict --skipLibCheck --module nodenext --target es2022 accountLoader.ts';
    await node(['node_modules/typescript/bin/tsc', ...options.split(' ')], { cwd });
    assert.deepEqual((await node(['navigate.js'], { cwd })).trim().split('\n'), [
      '/account Ada account/load/success',
      '/sign-in undefined account/load/error',
      '/ undefined account/load/abort',
    ]);
    assert.deepEqual(seen.slice(0, 3), [503, 200, 401]);
  },
  SLOW,
);

test(
  "a page of Next's App Router is retried after a 503, and its redirect gets through at once",
  async () => {
    const cwd = await createApp('next', [...PACKAGES, 'next@16']);
    const { url, seen } = await serveAccount([503, 200, 401, 500, 500, 500]);
    rmSync(join(cwd, 'library.ts'));
    write(cwd, {
      ...fromDocs('app/account/page.tsx'),
      'app/layout.js':
        'export default function Layout({ children }) { return <html><body>{children}</body></html>; }',
    });
    const options = { cwd, env: { ...process.env, API: url, NEXT_TELEMETRY_DISABLED: '1' } };
    const next = 'node_modules/next/dist/bin/next';
    await node([next, 'build'], options);
    const server = spawn(process.execPath, [next, 'start', '-H', '127.0.0.1', '-p', '0'], options);
    afterTest(() => server.kill('SIGKILL') && once(server, 'close'));
    let address;
    for await (const [text] of on(server.stdout, 'data'))
      if ((address = /http:\/\/127\S+/.exec(text)?.[0])) break;

    const visit = () => fetch(`${address}/account`, { redirect: 'manual' });
    assert.match(await (await visit()).text(), /<h1>Ada</);
    const guarded = await visit();
    assert.deepEqual(
      [guarded.status, guarded.headers.get('location'), seen],
      [307, '/sign-in', [503, 200, 401]],
    );
    assert.match(await (await visit()).text(), /could not be loaded/);
  },
  SLOW,
);

test.run();
