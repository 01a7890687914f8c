import { createApi } from '@reduxjs/toolkit/query/react';
import { baseQuery } from './baseQuery';
import type { Project, Seen, Task } from './types';

export const api = createApi({
  baseQuery,
  tagTypes: ['Project', 'Task'],
  refetchOnFocus: true,
  refetchOnReconnect: true,
  endpoints: (build) => ({
    getProjects: build.query<Project[], void>({
      query: () => 'projects',
      providesTags: ['Project'],
    }),
    addProject: build.mutation<Project, Pick<Project, 'title'>>({
      query: (body) => ({ method: 'POST', url: 'projects', body }),
      invalidatesTags: ['Project'],
    }),
    editProject: build.mutation<Project, Project>({
      query: ({ id, ...body }) => ({ method: 'PATCH', url: `projects/${id}`, body }),
      invalidatesTags: ['Project'],
    }),
    /** The server refuses it if the other user has worked on a task that is not among `tasks`. */
    deleteProject: build.mutation<null, Seen & { tasks: Seen[] }>({
      query: ({ id, ...body }) => ({ method: 'DELETE', url: `projects/${id}`, body }),
      invalidatesTags: ['Project', 'Task'],
    }),

    getTasks: build.query<Task[], void>({ query: () => 'tasks', providesTags: ['Task'] }),
    addTask: build.mutation<Task, Omit<Task, keyof Seen>>({
      query: (body) => ({ method: 'POST', url: 'tasks', body }),
      invalidatesTags: ['Task'],
    }),
    editTask: build.mutation<Task, Seen & Partial<Task>>({
      query: ({ id, ...body }) => ({ method: 'PATCH', url: `tasks/${id}`, body }),
      invalidatesTags: ['Task'],
    }),
    setPhoto: build.mutation<Task, Seen & { photo: File }>({
      query: ({ id, photo, ...params }) => ({
        method: 'PUT',
        url: `tasks/${id}/photo`,
        params,
        body: photo,
      }),
      invalidatesTags: ['Task'],
    }),
    deleteTask: build.mutation<null, Seen>({
      query: ({ id, ...body }) => ({ method: 'DELETE', url: `tasks/${id}`, body }),
      invalidatesTags: ['Task'],
    }),
  }),
});

export const refetchAll = () => api.util.invalidateTags(['Project', 'Task']);
