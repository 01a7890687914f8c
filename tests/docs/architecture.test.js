import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { HANDOVERS } from '../../src/durable/model/jobTable.ts';
import { TRANSITIONS } from '../../src/durable/relay/lifecycle.ts';
import { suite } from '../harness/suite.js';

const test = suite("the architecture's state machines");

const page = readFileSync('docs/architecture.md', 'utf8');
const namesIn = (text) => Array.from(text.matchAll(/`(\w+)`/g), ([, name]) => name);

/** The last cell of each row in the table under a heading, by the name in its first. */
function tableUnder(heading, read) {
  const section = page.split(`### ${heading}\n`)[1].split('\n#')[0];
  const rows = section.matchAll(/^\| `(\w+)` .*\|(.*)\|$/gm);
  return Object.fromEntries(Array.from(rows, ([, name, cell]) => [name, read(cell)]));
}

test("the page's table is that of the source", () => {
  const read = (cell) =>
    cell.split(/, (?=`\w+` on)/).flatMap((part) => {
      const [state, ...events] = namesIn(part);
      return events.map((event) => [event, state]);
    });
  assert.deepEqual(
    tableUnder('The page', (cell) => Object.fromEntries(read(cell))),
    TRANSITIONS,
  );
});

test("the holders' table is that of the source", () => {
  assert.deepEqual(tableUnder('Who has a job', namesIn), HANDOVERS);
});

test.run();
