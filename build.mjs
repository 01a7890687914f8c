import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { production } from './build/production.js';

const require = createRequire(import.meta.url);
const { exports, peerDependencies } = require('./package.json');

const entryPoints = Object.values(exports)
  .filter((entry) => entry.import)
  .map((entry) => entry.import.replace('dist/esm', 'src').replace(/js$/, 'ts'));

// webpack keeps an unused class that extends `Error`, but drops an unused file. As further entries,
// these get chunks of their own.
entryPoints.push('src/builders/time/timeoutError.ts', 'src/builders/transaction/rollbackError.ts');

/** Builds into a folder of `dist/`, and gives the names of the scripts. */
async function buildInto(folder, options) {
  const { metafile } = await build({
    entryPoints,
    bundle: true,
    format: 'esm',
    splitting: true,
    target: 'es2020',
    platform: 'neutral',
    external: Object.keys(peerDependencies),
    outbase: 'src',
    outdir: `dist/${folder}`,
    sourcemap: true,
    metafile: true,
    logLevel: 'warning',
    ...options,
  });
  const scripts = Object.keys(metafile.outputs).filter((file) => file.endsWith('.js'));
  for (const file of scripts) {
    // esbuild imports some chunks only for their side effects. They have none, and bundlers warn of it.
    writeFileSync(file, readFileSync(file, 'utf8').replace(/^import "[./]+chunk-\w+\.js";$/gm, ''));
    // The package holds `src/`, so a map only carries the text of what was inlined.
    const map = JSON.parse(readFileSync(`${file}.map`, 'utf8'));
    map.sourcesContent = map.sources.map((source, index) =>
      source.endsWith('.ts') ? null : map.sourcesContent[index],
    );
    writeFileSync(`${file}.map`, JSON.stringify(map));
  }
  return scripts;
}

/** The licences of the packages that the legacy and the CJS build hold a copy of. */
function inlinedLicences() {
  const pLimit = require.resolve('p-limit');
  const files = {
    'p-limit': join(dirname(pLimit), 'license'),
    'yocto-queue': join(dirname(createRequire(pLimit).resolve('yocto-queue')), 'license'),
    idb: join(dirname(require.resolve('idb/package.json')), 'LICENSE'),
    'is-network-error': join(dirname(require.resolve('is-network-error')), 'license'),
  };
  return Object.entries(files)
    .map(([name, file]) => `${name}\n\n${readFileSync(file, 'utf8')}`)
    .join('\n');
}

rmSync('dist', { recursive: true, force: true });

execFileSync(
  process.execPath,
  [
    require.resolve('typescript/bin/tsc'),
    ...'--noEmit false --noCheck --declaration --emitDeclarationOnly --outDir dist/esm'.split(' '),
  ],
  { stdio: 'inherit' },
);
cpSync('dist/esm', 'dist/cjs', { recursive: true });

await buildInto('esm', { packages: 'external' });
await buildInto('production', { packages: 'external', plugins: [production], minifySyntax: true });

// webpack 4 parses ES2019, which our dependencies are not, and some have no CJS. So these two inline them.
const legacy = await buildInto('legacy', { target: 'es2019' });

// esbuild cannot split CJS. Converting the ESM files one by one keeps a single copy of the core.
await buildInto('cjs', {
  entryPoints: legacy,
  format: 'cjs',
  splitting: false,
  target: 'es2019',
  platform: 'node',
  outbase: 'dist/legacy',
  plugins: [
    {
      name: 'keep-chunks-apart',
      setup: ({ onResolve }) =>
        onResolve({ filter: /\/chunk-/ }, ({ path, kind }) =>
          kind === 'entry-point' ? undefined : { path, external: true },
        ),
    },
  ],
});
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');
for (const folder of ['legacy', 'cjs']) {
  writeFileSync(`dist/${folder}/THIRD_PARTY_LICENSES`, inlinedLicences());
}

// Tools that do not read `exports` look for a folder with the entry's name.
for (const [folder, entry] of Object.entries(exports)) {
  if (folder === '.' || !entry.require) continue;
  const main = `.${entry.require}`;
  const module = main.replace('/cjs/', '/legacy/');
  const fields = { main, module, types: main.replace(/js$/, 'd.ts'), sideEffects: false };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(fields, null, 2)}\n`);
}
