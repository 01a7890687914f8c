import { configureStore, createEntityAdapter, type EntityState } from '@reduxjs/toolkit';
import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query/react';
import { orchestra } from 'redux-orchestra';
import { outboxReducer } from 'redux-orchestra/durable';
import { createOffline, idempotencyKeyOf } from 'redux-orchestra/query';
import { expect } from './expect.js';

type Task = { id: number; projectId: number; title: string; isDone: boolean; version: number };
type Article = { slug: string; title: string };

const base = createApi({
  baseQuery: fetchBaseQuery({
    prepareHeaders: (_, api) => expect(idempotencyKeyOf(api)).toBe<string | undefined>(),
  }),
  endpoints: () => ({}),
});
export const tasksApi = base.injectEndpoints({
  endpoints: (build) => ({
    getMe: build.query<{ name: string }, void>({ query: () => '' }),
    getTasks: build.query<Task[], number>({ query: () => '' }),
    getPage: build.query<{ items: Task[]; total: number }, void>({ query: () => '' }),
    getTable: build.query<EntityState<Task, number>, void>({ query: () => '' }),
    getFeed: build.infiniteQuery<Task[], void, number>({
      query: () => '',
      infiniteQueryOptions: { initialPageParam: 0, getNextPageParam: () => 1 },
    }),
    getTask: build.query<Task, number>({ query: () => '' }),
    addTask: build.mutation<Task, Pick<Task, 'projectId' | 'title'>>({ query: () => '' }),
    editTask: build.mutation<Task, Partial<Task> & { id: number }>({ query: () => '' }),
    deleteTask: build.mutation<void, number>({ query: () => '' }),
  }),
});
export const articlesApi = base.injectEndpoints({
  endpoints: (build) => ({
    getArticle: build.query<{ article: Article }, string>({ query: () => '' }),
    addArticle: build.mutation<{ article: Article }, { title: string }>({ query: () => '' }),
  }),
});
const api = base as typeof tasksApi & typeof articlesApi;

const store = configureStore({
  reducer: { api: base.reducer, outbox: outboxReducer, user: (state: string = 'ann') => state },
  middleware: (get) => get().prepend(orchestra).concat(base.middleware),
});
type Root = ReturnType<typeof store.getState>;
const owner = (state: Root) => state.user;

export const offline = createOffline(api, {
  owner,
  paused: (state) => expect(state).toBe<Root>(),
  keep: ['getMe'],
  rows: (kind) => ({
    task: kind<Task>()
      .version('version')
      .create('addTask', (arg, id) => ({ ...arg, id, isDone: false, version: 0 }))
      .update('editTask', (arg) => arg)
      .remove('deleteTask', (id) => id)
      .list('getTasks', { has: (task, projectId) => task.projectId === projectId, first: true })
      .list('getPage', { rows: (page) => page.items, empty: { items: [], total: 0 } })
      .list('getTable', {
        rows: (state) => state,
        empty: createEntityAdapter<Task>().getInitialState(),
      })
      .list('getFeed')
      .one('getTask', (id) => id, { fromList: true }),
    article: kind<Article>()
      .id('slug')
      .create('addArticle', (arg, id) => ({ ...arg, slug: String(id) }), { at: 'article' })
      .one('getArticle', (slug) => slug, { at: 'article' }),
  }),
});

createOffline(api, {
  owner,
  // @ts-expect-error -- a mutation cannot be kept
  keep: ['addTask'],
  rows: (kind) => ({
    // @ts-expect-error -- there is no such endpoint
    a: kind<Task>().list('getTaks'),
    // @ts-expect-error -- it is a query
    b: kind<Task>().remove('getTask', (id) => id),
    // @ts-expect-error -- the row lacks fields
    c: kind<Task>().create('addTask', (arg, id) => ({ ...arg, id })),
    // @ts-expect-error -- a task has no such field
    d: kind<Task>().update('editTask', (arg) => ({ id: arg.id, titel: '' })),
    // @ts-expect-error -- the argument has no such field
    e: kind<Task>().remove('deleteTask', (arg) => arg.id),
    // @ts-expect-error -- the fields lack the id
    f: kind<Task>().update('editTask', (arg) => ({ title: arg.title })),
    // @ts-expect-error -- its data is no array, so it needs `rows`
    g: kind<Task>().list('getPage'),
    // @ts-expect-error -- the list has other rows
    h: kind<Article>().list('getTasks'),
    i: kind<Article>()
      .id('slug')
      // @ts-expect-error -- the result wraps its row, so it needs `at`
      .one('getArticle', (slug) => slug),
    // @ts-expect-error -- a task has no such field
    j: kind<Task>().version('revision'),
    // @ts-expect-error -- an article has no `id`
    k: kind<Article>().create('addArticle', (arg) => ({ ...arg, slug: '' })),
  }),
});

expect(store.dispatch(offline.start())).toBe<() => void>();
const state = store.getState();
expect(offline.selectRow(state, 'task', 1).key).toBe<string>();
// @ts-expect-error -- there is no such kind
offline.selectRow(state, 'tasks', 1);

for (const refused of offline.selectRefused(state)) {
  expect(await store.dispatch(offline.retry(refused))).toBe<boolean>();
  // @ts-expect-error -- the endpoint is not known yet
  offline.retry(refused, 1);
  if (refused.endpoint !== 'addTask') continue;
  expect(refused.arg).toBe<Pick<Task, 'projectId' | 'title'>>();
  offline.retry(refused, { ...refused.arg, title: 'Mended' });
  // @ts-expect-error -- that is another endpoint's argument
  offline.retry(refused, 1);
}
