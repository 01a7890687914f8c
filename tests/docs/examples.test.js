// Every `ts` and `tsx` block is compiled and run, and each `value; // => expected` in it is asserted.
// A `js` block shows another library, so only its syntax is checked. The blocks that are files
// run in tests/package/tutorial.test.js and tests/browser/query.test.js.
import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import FakeTimers from '@sinonjs/fake-timers';
import { transformSync } from 'esbuild';
import { indexedDbGlobals } from '../harness/indexedDb.js';
import { isProduction } from '../harness/mode.js';
import { tsc } from '../harness/run.js';
import { captureConsole, watch } from '../harness/store.js';
import { afterTest, flush, suite } from '../harness/suite.js';
import { createApp } from './app.ts';
import { blocks, importBlock, offlineQueryFiles } from './blocks.js';

const test = suite('the docs');

const ours = blocks.filter(({ language, file }) => language !== 'js' && !file);

function compile(folder, examples) {
  const names = Object.keys(createApp()).map((name) => `declare const ${name}: App['${name}'];`);
  const globals = `type App = ReturnType<typeof import('../../tests/docs/app.js').createApp>;
    type State = import('../../tests/docs/app.js').State;
    type Task = import('../../tests/docs/app.js').Task; ${names.join(' ')}`;
  const config = {
    extends: '../../tests/types/tsconfig.json',
    compilerOptions: {
      module: 'ESNext',
      moduleResolution: 'bundler',
      jsx: 'react-jsx',
      moduleDetection: 'force',
    },
  };
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'globals.d.ts'), globals);
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  for (const { name, language, code, file = `${name}.${language}` } of examples)
    writeFileSync(join(folder, file), code);
  return tsc(['-p', folder]);
}

test(
  'the examples compile',
  async () => {
    // `Register` holds for a whole program, so an example that fills it is compiled apart.
    const registers = ({ code }) => code.includes('interface Register');
    const printed = await Promise.all([
      compile(
        '.tmp/docs',
        ours.filter((block) => !registers(block)),
      ),
      compile('.tmp/register', ours.filter(registers)),
      compile('.tmp/offline-query', offlineQueryFiles),
    ]);
    assert.deepEqual(printed, ['', '', '']);
    for (const { language, code } of blocks)
      if (language === 'js') transformSync(code, { loader: 'jsx' });
  },
  { seconds: 180 },
);

for (const block of ours) {
  const { place, code } = block;
  test(`${place} runs, and gives what it shows`, async () => {
    const clock = code.includes('FakeTimers')
      ? undefined
      : FakeTimers.install({
          now: 1e12,
          shouldClearNativeTimers: true,
          toFake: ['setTimeout', 'clearTimeout', 'Date'],
        });
    const logged = captureConsole();
    let shown = 0;
    const globals = {
      ...createApp(),
      ...indexedDbGlobals(),
      shows: (actual, expected) => ++shown && assert.deepEqual(actual, expected),
    };
    const { fetch } = globalThis;
    Object.assign(globalThis, globals, { fetch: async () => Response.json({ id: 1 }) });
    afterTest(() => {
      globalThis.fetch = fetch;
      clock?.uninstall();
      for (const key in globals) delete globalThis[key];
    });

    const example = watch(importBlock(block));
    for (await flush(); example.state === 'pending'; await flush()) clock?.next();
    if (example.state === 'rejected') throw example.error;
    assert.equal(shown, code.split('// =>').length - 1);
    await flush();
    const expected = [...code.matchAll(/^\/\/ Prints: (.+)/gm)]
      .map((match) => match[1])
      .filter((words) => !isProduction || /is stuck|non-serializable/.test(words));
    assert.equal(logged.length, expected.length, logged.join('\n'));
    expected.forEach((words, index) =>
      assert.ok(logged[index].join(' ').includes(words), `${logged[index]}`),
    );
  });
}

test.run();
