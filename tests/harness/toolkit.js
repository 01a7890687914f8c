import { createRequire } from 'node:module';
import { join } from 'node:path';

/** `test:compat` names an app here, whose Redux Toolkit the tests then use. */
const app = process.env.TOOLKIT_APP;
const load = (name) => (app ? createRequire(join(app, 'index.js'))(name) : import(name));

export const {
  configureStore,
  createAsyncThunk,
  createEntityAdapter,
  createListenerMiddleware,
  miniSerializeError,
} = await load('@reduxjs/toolkit');
export const { createApi, fetchBaseQuery, retry, skipToken } = await load('@reduxjs/toolkit/query');
export const { version } = createRequire(app ? join(app, 'index.js') : import.meta.url)(
  '@reduxjs/toolkit/package.json',
);
