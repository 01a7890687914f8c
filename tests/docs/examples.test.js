// Every `ts` and `tsx` block is compiled and run, and each `value; // => expected` in it is asserted.
// A `js` block shows another library, so only its syntax is checked.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import FakeTimers from '@sinonjs/fake-timers';
import { transformSync } from 'esbuild';
import { run } from '../support/run.js';
import { captureConsole, watch } from '../support/store.js';
import { afterTest, flush, suite } from '../support/suite.js';
import { createApp } from './app.ts';

const test = suite('the docs');

const FOLDER = '.tmp/docs';
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs')
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

const blocks = pages.flatMap((page) => {
  const text = readFileSync(page, 'utf8');
  return [...text.matchAll(/^```(tsx?|js)\n([^]*?)^```/gm)].map(
    ({ 1: language, 2: code, index }) => {
      const line = text.slice(0, index).split('\n').length;
      return { language, code, place: `${page}:${line}`, name: `${basename(page, '.md')}-${line}` };
    },
  );
});
const ours = blocks.filter(({ language }) => language !== 'js');

test.before(() => {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
});

test(
  'the examples compile',
  async () => {
    const globals = Object.keys(createApp()).map((name) => `const ${name}: App['${name}'];`);
    writeFileSync(
      join(FOLDER, 'globals.d.ts'),
      `type App = ReturnType<typeof import('../../tests/docs/app.js').createApp>; declare ${globals.join(' declare ')}`,
    );
    const config = {
      extends: '../../tests/types/tsconfig.json',
      compilerOptions: {
        module: 'ESNext',
        moduleResolution: 'bundler',
        jsx: 'react-jsx',
        moduleDetection: 'force',
      },
    };
    writeFileSync(join(FOLDER, 'tsconfig.json'), JSON.stringify(config));
    for (const { name, language, code } of ours)
      writeFileSync(join(FOLDER, `${name}.${language}`), code);
    assert.equal(await run('npx', ['tsc', '-p', FOLDER]), '');
    for (const { language, code } of blocks)
      if (language === 'js') transformSync(code, { loader: 'jsx' });
  },
  { seconds: 180 },
);

for (const { place, name, language, code } of ours) {
  test(`${place} runs, and gives what it shows`, async () => {
    const checked = code.replace(/^( *)(.+); \/\/ => (.+)$/gm, '$1shows($2, $3);');
    const file = resolve(FOLDER, `${name}.mjs`);
    writeFileSync(file, transformSync(checked, { loader: language, jsx: 'automatic' }).code);

    const clock = FakeTimers.install({
      now: 1e12,
      shouldClearNativeTimers: true,
      toFake: ['setTimeout', 'clearTimeout', 'Date'],
    });
    const logged = captureConsole();
    let shown = 0;
    const globals = {
      ...createApp(),
      shows: (actual, expected) => ++shown && assert.deepEqual(actual, expected),
    };
    Object.assign(globalThis, globals);
    afterTest(() => {
      clock.uninstall();
      for (const key in globals) delete globalThis[key];
    });

    const example = watch(import(pathToFileURL(file)));
    for (await flush(); example.state === 'pending'; await flush()) clock.next();
    if (example.state === 'rejected') throw example.error;
    assert.deepEqual([shown, logged], [code.split('// =>').length - 1, []]);
  });
}

test('every link within the project leads to a file, and to a heading if it names one', () => {
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  for (const page of pages) {
    for (const [link, path, anchor] of readFileSync(page, 'utf8').matchAll(
      /\]\((?!http)([\w./-]*)(?:#([\w-]+))?\)/g,
    )) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(existsSync(target), `${page}: ${link}`);
      const headings = anchor
        ? [...readFileSync(target, 'utf8').matchAll(/^#+ (.+)/gm)].map((match) => slug(match[1]))
        : [anchor];
      assert.ok(headings.includes(anchor), `${page}: ${link}`);
    }
  }
});

test.run();
