import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { tsc } from '../harness/run.js';
import { rejectionOf } from '../harness/store.js';
import { suite } from '../harness/suite.js';

const test = suite('types');

// The files import the package by its name, so they see the built declarations.
test(
  'the type tests compile, with and without Register',
  async () => {
    const printed = ['tests/types', 'tests/types/register'].map((project) => tsc(['-p', project]));
    assert.deepEqual(await Promise.all(printed), ['', '']);
  },
  { seconds: 180 },
);

const CALL_IT = /is an action creator: call it/;
const MISTAKES = [
  // The compiler points at the callback here, since the creator would itself fit in its place.
  ["createFlow('f', () => opened)", CALL_IT],
  ["createFlow('f', () => fetchUser)", CALL_IT, 'fetchUser'],
  ["createFlow('f', () => [a, fetchUser])", CALL_IT, 'fetchUser'],
  ["createFlow('f', (id: number) => [fetchUser(id), opened])", CALL_IT],
  ['retry(fetchUser)', CALL_IT, 'fetchUser'],
  ['race([a, opened])', CALL_IT, 'opened'],
  ['sequence([a, [a, opened]])', CALL_IT, 'opened'],
  ['task(({ dispatch }) => dispatch(opened))', CALL_IT, 'opened'],
  ["timeout(5, fetch('/'))", /use task/, 'fetch'],
];

test(
  'a likely mistake gets a short error that names the fix, and points at the place',
  async () => {
    const folder = '.tmp/mistakes';
    const head = `import { createAction } from '@reduxjs/toolkit';
      import { createFlow, race, retry, sequence, task, timeout } from 'redux-orchestra';
      import { a, fetchUser } from '../../tests/types/fixtures.js';
      const opened = createAction('opened');`.replaceAll('\n', '');
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      `${folder}/tsconfig.json`,
      '{ "extends": "../../tests/types/tsconfig.json", "include": ["."] }',
    );
    writeFileSync(`${folder}/all.ts`, [head, ...MISTAKES.map(([code]) => code)].join(';\n'));
    const { message } = await rejectionOf(tsc(['-p', folder]));
    const errors = message
      .trim()
      .split(/\n(?=\S)/)
      .slice(1);
    assert.equal(errors.length, MISTAKES.length, errors.join('\n'));
    MISTAKES.forEach(([code, words, place], index) => {
      const [, column, text] = /,(\d+)\): error TS\d+: ([^]*)/.exec(errors[index]);
      assert.match(text, words);
      assert.ok(text.length <= 800 && text.split('\n').length <= 5, text);
      if (place) assert.equal(column - 1, code.lastIndexOf(place), code);
    });
  },
  { seconds: 180 },
);

test.run();
