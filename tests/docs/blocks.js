import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';

export const pages = [
  ...readdirSync('.').filter((file) => file.endsWith('.md')),
  ...readdirSync('docs', { recursive: true })
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

/** The code blocks of all pages, each with the heading that it stands under. */
export const blocks = [...pages, 'tests/docs/ports.md'].flatMap((page) => {
  const text = readFileSync(page, 'utf8');
  return [...text.matchAll(/^```(tsx?|js)\n([^]*?)^```/gm)].map(
    ({ 1: language, 2: code, index }) => {
      const before = text.slice(0, index);
      const line = before.split('\n').length;
      const heading = [...before.matchAll(/^#+ (.+)/gm)].at(-1)[1];
      const name = `${page.replace(/\W/g, '-')}-${line}`;
      // Some blocks are whole files, and begin with their names.
      const file = /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1];
      return { file, language, code, page, heading, place: `${page}:${line}`, name };
    },
  );
});

/** The app of the guide for offline RTK Query, with the one file that it leaves to the reader. */
export const offlineQueryFiles = [
  ...blocks.filter(({ page }) => page === 'docs/guides/offline-query.md'),
  {
    file: 'session.ts',
    code: "export const sessionReducer = (state = { userId: 'ann' }) => state;",
  },
];

let imports = 0;

/** Runs a block as a module. Each `value; // => expected` in it calls the global `shows`. */
export function importBlock({ name, language, code }) {
  const checked = code.replace(/^( *)(.+); \/\/ => (.+)$/gm, '$1shows($2, $3);');
  const file = resolve('.tmp/examples', `${name}-${++imports}.mjs`);
  mkdirSync('.tmp/examples', { recursive: true });
  writeFileSync(file, transformSync(checked, { loader: language, jsx: 'automatic' }).code);
  return import(pathToFileURL(file));
}

/** The exports of the first block under a heading. */
export const importExample = (page, heading) =>
  importBlock(
    blocks.find((block) => block.page === `docs/${page}.md` && block.heading === heading),
  );
