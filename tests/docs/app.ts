import {
  configureStore,
  createAction,
  createAsyncThunk,
  miniSerializeError,
  type UnknownAction,
} from '@reduxjs/toolkit';
import { createApi, fakeBaseQuery } from '@reduxjs/toolkit/query';
import { createOrchestra, statusReducer } from 'redux-orchestra';

/** What the examples call `State`. */
export interface State {
  likes: number[];
  session: { userId: string | null };
  tokens: { access: string; refresh: string };
}

export type Task = { id: number; projectId: number; title: string; isDone: boolean };

const queryFn = () => ({ error: 'The examples only declare this API' });

const createTasksApi = () =>
  createApi({
    baseQuery: fakeBaseQuery<string>(),
    endpoints: (build) => ({
      getTasks: build.query<Task[], void>({ queryFn }),
      addTask: build.mutation<Task, Omit<Task, 'id'>>({ queryFn }),
      editTask: build.mutation<Task, Partial<Task> & { id: number }>({ queryFn }),
      deleteTask: build.mutation<void, number>({ queryFn }),
    }),
  });

/** The app that the examples in the docs take for granted. Each example gets a new one, as globals. */
export function createApp() {
  const log: string[] = [];
  const reducer = (state = {}, { type }: UnknownAction): object => {
    if (!type.startsWith('@@redux/')) log.push(type);
    return state;
  };
  const store = configureStore({
    reducer: { app: reducer, orchestra: statusReducer },
    middleware: (get) =>
      get({ immutableCheck: false, serializableCheck: false }).prepend(
        createOrchestra({ serializeError: miniSerializeError }),
      ),
  });

  const after = <T>(ms: number, value: T) =>
    new Promise<T>((resolve) => setTimeout(resolve, ms, value));
  const api = {
    getUser: (id: number, _signal?: AbortSignal) => after(10, { id, name: 'Ada', teamId: 7 }),
    getPosts: (_id: number) => after(20, ['Hello']),
    getTeams: (_id: number) => after(30, ['Core']),
    search: (query: string, _signal?: AbortSignal) => after(50, [`${query}!`]),
    upload: (name: string, _signal?: AbortSignal) => after(10, `/files/${name}`),
    getJob: (_id: number) => after(10, { isDone: true }),
    getPage: (_cursor: number, _signal?: AbortSignal) =>
      after<{ items: string[]; next?: number }>(10, { items: [] }),
    getInbox: (_token: string, _signal?: AbortSignal) => after(10, ['Hi']),
    getTasks: () => after(10, { data: [] as never[] }),
    like: (_id: number) => after(10, undefined),
    save: (_text: string) => after(10, undefined),
    setStar: (_isOn: boolean) => after(10, undefined),
    report: (_ids: number[]) => after(10, undefined),
    getText: (_signal?: AbortSignal) => after(10, ''),
    refresh: (_token: string) => after(10, { access: '', refresh: '' }),
    signIn: (_name: string, _signal?: AbortSignal) => after(10, 'token'),
    fetch: (_url: string, _init?: RequestInit) => after(10, new Response()),
    send: (_text: string, _options?: { idempotencyKey: string; signal?: AbortSignal }) =>
      after(10, { id: 1 }),
    reserve: (_what: string, _key?: string) => after(10, { id: 5, total: 20 }),
    release: (_id: number, _key?: string) => after(10, undefined),
    charge: (total: number, _key?: string) => after(10, { paid: total }),
    openSocket: () => ({}) as WebSocket,
    broken: (): Promise<never> => after(10, 0).then(() => Promise.reject(new Error('Offline'))),
  };

  const sent: [string, unknown][] = [];
  const post = <Data extends object>(
    path: string,
    data: Data,
    _context: { idempotencyKey: string; signal: AbortSignal },
  ) => {
    sent.push([path, data]);
    return after(10, { ...data, id: 1 } as Omit<Data, 'id'> & { id: number });
  };

  return {
    sent,
    post,
    log,
    reducer,
    store,
    dispatch: store.dispatch,
    api,
    tasksApi: createTasksApi(),
    sleep: (ms: number) => after(ms, undefined),
    opened: createAction('opened'),
    finished: createAction('finished'),
    fetchUser: createAsyncThunk('user', (id: number) => api.getUser(id)),
    fetchPosts: createAsyncThunk('posts', (id: number) => api.getPosts(id)),
    fetchTeams: createAsyncThunk('teams', (id: number) => api.getTeams(id)),
    fetchBroken: createAsyncThunk('broken', () => api.broken()),
  };
}
