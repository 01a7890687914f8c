import assert from 'node:assert/strict';
import { tsc } from '../harness/run.js';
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

test.run();
