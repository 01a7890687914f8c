// Counts the type instantiations that 200 flows cost the compiler, in each style.
import { mkdirSync, writeFileSync } from 'node:fs';
import { tsc } from '../tests/harness/run.js';

const FLOWS = 200;

/** Each loads a user and then two lists, with requests and result types of its own. */
export const styles = {
  'Plain thunks': (n) => `(id: number) => async (dispatch: AppDispatch) => {
    await dispatch(user${n}(id)).unwrap();
    return Promise.all([dispatch(posts${n}(id)).unwrap(), dispatch(teams${n}(id)).unwrap()]);
  }`,
  Arrays: (n) =>
    `createFlow('flow${n}', (id: number) => [user${n}(id), [posts${n}(id), teams${n}(id)]])`,
  'Nested builders': (n) => `createFlow('flow${n}', (id: number) =>
    chain(retry(timeout(5000, user${n}(id))), () => parallel([posts${n}(id), retry(teams${n}(id))])))`,
  Tasks: (n) => `createFlow('flow${n}', (id: number) => task(async ({ dispatch }) => {
    await dispatch(user${n}(id));
    return Promise.all([dispatch(posts${n}(id)), dispatch(teams${n}(id))]);
  }))`,
};

const HEAD = `import { configureStore, createAsyncThunk } from '@reduxjs/toolkit';
import { chain, createFlow, orchestra, parallel, retry, task, timeout } from 'redux-orchestra';
const store = configureStore({ reducer: () => 0, middleware: (get) => get().prepend(orchestra) });
type AppDispatch = typeof store.dispatch;`;

const request = (name) =>
  `const ${name} = createAsyncThunk('${name}', async (id: number) => ({ ${name}: id }));`;

export async function countInstantiations(style) {
  const result = style === 'Plain thunks' ? '' : '.unwrap()';
  const flows = Array.from({ length: FLOWS }, (_, n) => [
    ...['user', 'posts', 'teams'].map((name) => request(name + n)),
    `const flow${n} = ${styles[style](n)};`,
    `export const result${n}: number = (await store.dispatch(flow${n}(1))${result})[1].teams${n};`,
  ]);
  const folder = '.tmp/compiler';
  const config = {
    extends: '../../tests/types/tsconfig.json',
    compilerOptions: { skipLibCheck: true },
    include: ['.'],
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/tsconfig.json`, JSON.stringify(config));
  writeFileSync(`${folder}/flows.ts`, [HEAD, ...flows.flat()].join('\n'));
  const printed = await tsc(['-p', folder, '--extendedDiagnostics']);
  if (printed.includes('error TS')) throw new Error(printed);
  return Number(/Instantiations: +(\d+)/.exec(printed)[1]);
}
