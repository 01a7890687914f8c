import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const slugOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

/** The links in the pages of a folder that lead to no file, or to no heading. */
export function deadLinks(folder) {
  const files = [
    ...readdirSync(folder),
    ...readdirSync(join(folder, 'docs'), { recursive: true }).map((file) => `docs/${file}`),
  ];
  return files
    .filter((file) => file.endsWith('.md'))
    .flatMap((file) => {
      const page = join(folder, file);
      const links = [
        ...readFileSync(page, 'utf8').matchAll(/\]\((?!http)([\w./-]*)(?:#([\w-]+))?\)/g),
      ];
      const isDead = ([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        if (!existsSync(target)) return true;
        return (
          !!anchor &&
          ![...readFileSync(target, 'utf8').matchAll(/^#+ (.+)/gm)].some(
            (match) => slugOf(match[1]) === anchor,
          )
        );
      };
      return links.filter(isDead).map(([link]) => `${file}: ${link}`);
    });
}
