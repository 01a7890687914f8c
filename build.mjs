import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const { exports, peerDependencies } = require('./package.json');

const entryPoints = Object.values(exports)
  .filter((entry) => entry.import)
  .map((entry) => entry.import.replace('dist/esm', 'src').replace(/js$/, 'ts'));

const common = { bundle: true, target: 'es2020', platform: 'neutral', logLevel: 'warning' };

/** The licences of the packages that the CJS build holds a copy of. */
function inlinedLicences() {
  const pLimit = require.resolve('p-limit');
  const files = { 'p-limit': pLimit, 'yocto-queue': createRequire(pLimit).resolve('yocto-queue') };
  return Object.entries(files)
    .map(([name, file]) => `${name}\n\n${readFileSync(join(dirname(file), 'license'), 'utf8')}`)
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

const { metafile } = await build({
  ...common,
  entryPoints,
  format: 'esm',
  splitting: true,
  packages: 'external',
  outbase: 'src',
  outdir: 'dist/esm',
  metafile: true,
});

// esbuild imports some chunks only for their side effects. They have none, and bundlers warn of it.
for (const file of Object.keys(metafile.outputs)) {
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^import "[./]+chunk-\w+\.js";\n/gm, ''));
}

// esbuild cannot split CJS. Converting the ESM files one by one keeps a single copy of the core.
// p-limit is ESM only, so here it is inlined.
await build({
  ...common,
  entryPoints: Object.keys(metafile.outputs),
  format: 'cjs',
  platform: 'node',
  external: Object.keys(peerDependencies),
  outbase: 'dist/esm',
  outdir: 'dist/cjs',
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
writeFileSync('dist/cjs/THIRD_PARTY_LICENSES', inlinedLicences());
