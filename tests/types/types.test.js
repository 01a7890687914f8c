import assert from 'node:assert/strict';
import { oldestTsc, run } from '../support/run.js';
import { suite } from '../support/suite.js';

const test = suite('types');

// The files import the package by its name, so they see the built declarations.
const project = ['-p', 'tests/types'];
const SLOW = { seconds: 180 };

test(
  'the type tests compile',
  async () => assert.equal(await run('npx', ['tsc', ...project]), ''),
  SLOW,
);

test(
  'the type tests compile on TypeScript 5.0',
  async () => {
    assert.match(await oldestTsc(['--version']), /Version 5\.0\./);
    assert.equal(await oldestTsc(project), '');
  },
  SLOW,
);

test.run();
