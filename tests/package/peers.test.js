import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { node } from '../harness/run.js';
import { suite } from '../harness/suite.js';
import { createApp, SLOW } from './apps.js';

const test = suite('older peers');

const JSDOM = pathToFileURL(resolve('node_modules/jsdom/lib/api.js'));

// React, react-redux, what else the app has, and how many checks of the hooks apply.
const apps = [
  ['16.8.3', '7.1.0', 'redux@4.0.1', 10],
  ['17.0.2', '7.2.9', '@reduxjs/toolkit@1.9.0', 10],
  ['17.0.2', '8.0.0', 'redux@4.2.1', 10],
  ['18.3.1', '8.1.3', '@reduxjs/toolkit@1.9.7', 10],
  ['18.0.0', '9.0.0', '@reduxjs/toolkit@2.0.1', 10],
  ['19.1.0', '9', 'redux@5', 10],
  ['19', '9', '@reduxjs/toolkit@2', 13],
];

for (const [index, [react, reactRedux, other, count]] of apps.entries()) {
  test(
    `it installs, and the hooks work, beside React ${react}, react-redux ${reactRedux} and ${other}`,
    async () => {
      const packages = [`react@${react}`, `react-dom@${react}`, `react-redux@${reactRedux}`, other];
      const cwd = await createApp(`react-${index}`, packages);
      cpSync('tests/react/checks.js', join(cwd, 'checks.js'));
      const script = `
        const { window } = new (await import('${JSDOM}')).default.JSDOM('', { pretendToBeVisual: true });
        const { document, requestAnimationFrame, cancelAnimationFrame } = window;
        Object.assign(globalThis, { window, document, requestAnimationFrame, cancelAnimationFrame, IS_REACT_ACT_ENVIRONMENT: true });
        globalThis.navigator ??= window.navigator;
        const checks = Object.values((await import('./checks.js')).checks);
        for (const check of checks) await check();
        console.log(parseInt((await import('react')).default.version), checks.length);
        process.exit();`;
      const printed = await node(['--input-type=module', '-e', script], { cwd });
      assert.equal(printed, `${parseInt(react)} ${count}\n`);
    },
    SLOW,
  );
}

test(
  "the tests of a step's result pass on Redux Toolkit 1.9",
  async () => {
    const env = {
      ...process.env,
      TOOLKIT_APP: await createApp('toolkit', ['@reduxjs/toolkit@1.9.7']),
    };
    const printed = await node(['tests/run.js', 'tests/core/toolkit'], { env });
    assert.match(printed, /on Redux Toolkit 1\.9\.7[^]* passed, 0 failed/);
  },
  SLOW,
);

test(
  'the tests of the query entry pass on Redux Toolkit 2.7',
  async () => {
    const cwd = await createApp('toolkit-2.7', ['@reduxjs/toolkit@2.7.0']);
    const printed = await node(['tests/run.js', 'tests/query'], {
      env: { ...process.env, TOOLKIT_APP: cwd },
    });
    assert.match(printed, /on Redux Toolkit 2\.7\.0[^]* passed, 0 failed/);
  },
  SLOW,
);

for (const version of ['1.0.2', '1.1.3']) {
  test(
    `beside redux-saga ${version}, the entry loads as native ESM, and aborts cross the border`,
    async () => {
      const cwd = await createApp(`saga-${version}`, [`redux-saga@${version}`]);
      const script = "console.log(Object.keys(await import('redux-orchestra/saga')).join())";
      assert.equal(
        await node(['--input-type=module', '-e', script], { cwd }),
        'createSagaStep,runFlow\n',
      );
      const env = { ...process.env, SAGA_APP: cwd };
      assert.match(await node(['tests/run.js', 'tests/saga/border.test.js'], { env }), / 0 failed/);
    },
    SLOW,
  );
}

test.run();
