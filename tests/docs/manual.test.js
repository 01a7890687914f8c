// What the manual has to cover, and how it has to read.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { suite } from '../harness/suite.js';
import { blocks, pages } from './blocks.js';
import { deadLinks } from './links.js';

const test = suite('the manual');

const read = (file) => readFileSync(file, 'utf8');
const sourceIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => read(`${folder}/${file}`))
    .join('\n');
const manual = pages.filter((page) => !/architecture|CONTRIBUTING/.test(page));

test('every link leads to a file, and to a heading if it names one', () => {
  assert.deepEqual(deadLinks('.'), []);
});

test('each export has a heading and an example in the reference, and its JSDoc says the same', async () => {
  const reference = pages
    .filter((page) => page.startsWith('docs/reference/'))
    .map(read)
    .join('\n');
  const comments = [
    ...sourceIn('src').matchAll(/\/\*\*\n((?: \*.*\n)+?) \*\/\nexport \w+\*? (\w+)/g),
  ];
  const entries = Object.keys(JSON.parse(read('package.json')).exports).slice(0, -1);
  for (const entry of entries) {
    for (const name of Object.keys(await import(`redux-orchestra${entry.slice(1)}`))) {
      const [, summary] =
        new RegExp(`^#+ ${name}\\n\\n(.+)`, 'm').exec(reference) ??
        assert.fail(`${name} has no heading`);
      assert.ok(
        blocks.some(({ page, heading }) => page.includes('reference') && heading === name),
        `${name} has no example`,
      );
      const texts = comments
        .filter((match) => match[2] === name)
        .map((match) => match[1].replace(/^ \*/gm, '').replace(/\s+/g, ' ').trim());
      assert.ok(
        texts.some((text) => text.startsWith(`${summary} @example `)),
        `The JSDoc of ${name} differs: ${texts}`,
      );
    }
  }
});

test('each warning has an entry in the troubleshooting page', () => {
  const warnings = [
    ...sourceIn('src/diagnostics').matchAll(/warnOnce\(\s+[\w.]+,\s+(['"])(.+)\1,/g),
  ];
  assert.equal(warnings.length, sourceIn('src').split('warnOnce(').length - 2);
  for (const [, , text] of warnings)
    assert.ok(read('docs/troubleshooting.md').includes(`"${text.split(/[,.] /)[0]}`), text);
});

test("no page has the architecture's own words, or a paragraph in a table's cell", () => {
  for (const page of manual) {
    assert.doesNotMatch(read(page), /\b(waiters?|woken|sweeps?|slots?)\b/i, page);
    const cells =
      read(page)
        .replace(/\]\(.*?\)|-{3,}/g, '')
        .match(/^\|.*/gm)
        ?.flatMap((row) => row.split('|')) ?? [];
    assert.deepEqual(
      cells.filter((cell) => cell.trim().length > 135),
      [],
      page,
    );
  }
});

test("a page whose examples use the example store's names says where they come from", () => {
  for (const { page, code, language, file } of blocks) {
    if (
      language === 'js' ||
      file ||
      !pages.includes(page) ||
      !/\b(log|opened|finished|sleep|api)\b[.(;]/.test(code.replaceAll('/api/', ''))
    )
      continue;
    assert.match(read(page), /examples\.md#names-in-the-examples/, page);
  }
});

test.run();
