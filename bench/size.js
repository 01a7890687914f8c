import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** What an app imports, in each case that is measured. */
export const imports = {
  orchestra: "export { orchestra } from 'redux-orchestra'",
  likeSaga: `export { orchestra, cancel, debounce, delay, latest, parallel, race, retry, task, throttle, waitFor, watch } from 'redux-orchestra'`,
  'p-limit': "export { default } from 'p-limit'",
  durable: "export { orchestra } from 'redux-orchestra'; export * from 'redux-orchestra/durable'",
  flows: "export { orchestra, createFlow, statusReducer, task, retry } from 'redux-orchestra'",
  flowsAndDurable:
    "export { orchestra, createFlow, statusReducer, task, retry } from 'redux-orchestra'; export * from 'redux-orchestra/durable'",
  durableAndQuery:
    "export { orchestra } from 'redux-orchestra'; export * from 'redux-orchestra/durable'; export * from 'redux-orchestra/query'",
  main: "export * from 'redux-orchestra'",
  saga: `export { default } from 'redux-saga';
    export { all, call, cancel, cancelled, debounce, delay, fork, put, race, retry, select, take, takeEvery, takeLatest, throttle } from 'redux-saga/effects'`,
};

/** Bundles for production, as an app would, and gives the code and its gzipped size in bytes. */
export async function bundle(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: fileURLToPath(new URL('..', import.meta.url)) },
    bundle: true,
    minify: true,
    conditions: ['production', 'module'],
    // The project's own would lead to `src/`.
    tsconfigRaw: {},
    format: 'esm',
    target: 'es2022',
    external: ['redux', '@reduxjs/toolkit', 'react', 'react-redux'],
    define: { 'process.env.NODE_ENV': '"production"' },
    write: false,
  });
  return {
    code: outputFiles[0].text,
    bytes: gzipSync(outputFiles[0].contents, { level: 9 }).length,
  };
}
