// The last release, built from git history, to run beside today's code.
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { node, run } from './run.js';

export const RELEASE = '87bd20d';

/** Builds it once, and gives its folder. It finds the dependencies of this checkout. */
export async function buildRelease() {
  const folder = resolve('.tmp', `release-${RELEASE}`);
  if (existsSync(`${folder}/durable/package.json`)) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const paths = ['src', 'build', 'build.mjs', 'package.json', 'tsconfig.json'];
  await run('git', ['archive', '--output', `${folder}/source.tar`, RELEASE, ...paths]);
  await run('tar', ['-xf', 'source.tar'], { cwd: folder });
  await node(['build.mjs'], { cwd: folder });
  return folder;
}

/** esbuild's `alias` option, for a bundle in which the package is the release. */
export async function releaseAlias(build = 'esm') {
  const dist = `${await buildRelease()}/dist/${build}`;
  return {
    'redux-orchestra': `${dist}/index.js`,
    'redux-orchestra/durable': `${dist}/durable/index.js`,
  };
}
