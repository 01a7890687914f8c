// The endpoints of an ordinary RTK Query app, and the declaration that takes them offline.
import { idempotencyKeyOf } from 'redux-orchestra/query';

export function prepareHeaders(headers, api) {
  const key = idempotencyKeyOf(api);
  if (key) headers.set('Idempotency-Key', key);
  headers.set('User', api.getState().session.user);
}

/** `changes` has more fields for an endpoint, by its name. */
export function taskEndpoints(build, changes = {}) {
  const query = (name, fields) => [name, build.query({ ...fields, ...changes[name] })];
  const mutation = (name, fields) => [name, build.mutation({ ...fields, ...changes[name] })];
  return Object.fromEntries([
    query('getMe', { query: () => '/me' }),
    query('getProjects', { query: () => '/projects', providesTags: ['Project'] }),
    query('getTasks', {
      query: (projectId) => `/tasks?projectId=${projectId}`,
      providesTags: ['Task'],
    }),
    query('getTask', { query: (id) => `/tasks/${id}`, providesTags: ['Task'] }),
    mutation('addProject', {
      query: (body) => ({ url: '/projects', method: 'POST', body }),
      invalidatesTags: ['Project'],
    }),
    mutation('deleteProject', {
      query: (id) => ({ url: `/projects/${id}`, method: 'DELETE' }),
      invalidatesTags: ['Project'],
    }),
    mutation('addTask', {
      query: (body) => ({ url: '/tasks', method: 'POST', body }),
      invalidatesTags: ['Task'],
    }),
    mutation('editTask', {
      query: ({ id, ...body }) => ({ url: `/tasks/${id}`, method: 'PATCH', body }),
      invalidatesTags: ['Task'],
    }),
    mutation('deleteTask', {
      query: (id) => ({ url: `/tasks/${id}`, method: 'DELETE' }),
      invalidatesTags: ['Task'],
    }),
  ]);
}

export const taskWrites = (kind) =>
  kind()
    .create('addTask', (arg, id) => ({ ...arg, id, isDone: false }))
    .update('editTask', (arg) => arg)
    .remove('deleteTask', (id) => id);

export const inProject = (task, projectId) => task.projectId === projectId;

export const taskRows = (kind) => ({
  task: taskWrites(kind)
    .list('getTasks', { has: inProject })
    .one('getTask', (id) => id, { fromList: true }),
  project: kind()
    .create('addProject', (arg, id) => ({ ...arg, id }))
    .remove('deleteProject', (id) => id)
    .list('getProjects'),
});
