import { createOffline } from 'redux-orchestra/query';
import { api } from './api';
import type { RootState } from './store';
import type { Project, Task } from './types';

export const offline = createOffline(api, {
  owner: (state: RootState) => state.session.user,
  paused: (state) => !state.session.token,
  rows: (kind) => ({
    project: kind<Project>()
      .version('version')
      .create('addProject', (arg, id) => ({ ...arg, id, version: 0 }))
      .update('editProject', (arg) => arg)
      .remove('deleteProject', ({ id }) => id)
      .list('getProjects'),
    task: kind<Task>()
      .version('version')
      .create('addTask', (arg, id) => ({ ...arg, id, version: 0 }))
      .update('editTask', (arg) => arg)
      .update('setPhoto', (arg) => arg)
      .remove('deleteTask', ({ id }) => id)
      .list('getTasks'),
  }),
});
