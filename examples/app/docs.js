import { readdirSync, readFileSync } from 'node:fs';
import { Marked } from 'marked';
import { gfmHeadingId } from 'marked-gfm-heading-id';

const ROOT = new URL('../../', import.meta.url);
const HEAD = `<!doctype html><html lang="en"><title>redux-orchestra</title>
<meta name="viewport" content="width=device-width, initial-scale=1" />
<link rel="icon" href="data:," /><link rel="stylesheet" href="/docs.css" />`;

/** The project's README and docs as web pages: a list of `[path, [type, body]]`. */
export function readDocs() {
  const markdown = new Marked(gfmHeadingId());
  const pages = readdirSync(new URL('docs', ROOT), { recursive: true })
    .filter((name) => /\.(md|svg)$/.test(name))
    .map((name) => `docs/${name.replaceAll('\\', '/')}`);
  return ['README.md', 'CHANGELOG.md', ...pages].map((path) => {
    const text = readFileSync(new URL(path, ROOT), 'utf8');
    const isPage = path.endsWith('.md');
    return [
      `/${path}`,
      isPage ? ['text/html', HEAD + markdown.parse(text)] : ['image/svg+xml', text],
    ];
  });
}
