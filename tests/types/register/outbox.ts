import { useSelector } from 'react-redux';
import { until } from 'redux-orchestra';
import {
  cancelJob,
  cancelJobs,
  createDurableFlow,
  type JobSummary,
  outbox,
  retryJob,
  selectIsOutboxOpen,
  selectPending,
  stages,
  synced,
} from 'redux-orchestra/durable';
import { expect } from '../expect.js';
import { type RootState, store } from './store.js';

interface Project {
  id: string;
  name: string;
}
interface Task {
  projectId: string;
  title: string;
}
interface Edit {
  id: string;
  title?: string;
}
type Context = { idempotencyKey: string; signal: AbortSignal };

declare function post<Body>(
  path: string,
  body: Body,
  context: Context,
): Promise<Body & { id: string }>;
declare function patch<Body>(path: string, body: Body, context: Context): Promise<Body>;
declare const [id, name, title, owner]: string[];
const { dispatch } = store;
const useAppSelector = useSelector.withTypes<RootState>();
const closeForm = () => ({ type: 'form/close' });

const createProject = createDurableFlow(
  'project/create',
  (project: Project, context) => post('/projects', project, context),
  {
    creates: (project) => project.id,
    serverId: (saved) => saved.id,
  },
);
const addTask = createDurableFlow('task/add', (task: Task, context) =>
  post('/tasks', task, context),
);
const editTask = createDurableFlow(
  'task/edit',
  (edit: Edit, context) => patch(`/tasks/${edit.id}`, edit, context),
  {
    merge: (older, newer) => (older.id === newer.id ? { ...older, ...newer } : undefined),
    decide: (error, { status }) => (status === 412 ? 'hold' : undefined),
  },
);
const flows = [createProject, addTask, editTask];

dispatch(
  outbox({
    flows,
    owner,
    timeout: 30_000,
    paused: (state) => !state.isOnline || state.isSessionOver,
  }),
);
await dispatch([createProject.enqueue({ id, name }), closeForm()]);
dispatch(addTask({ projectId: id, title }));
export const useUnsent = () =>
  expect(useAppSelector((state) => selectPending(state, addTask))).toBe<
    readonly JobSummary<Task>[]
  >();

expect(selectPending(store.getState())).toBe<readonly JobSummary<unknown>[]>();
expect(await dispatch(createProject.enqueue({ id, name }))).toBe<string>();
expect(await dispatch(synced())).toBe<boolean>();
expect(await dispatch(cancelJobs((job) => !job.mayBeSent))).toBe<number>();
await dispatch([until(selectIsOutboxOpen), cancelJob(id), retryJob(id)]);

createDurableFlow(
  'typed',
  stages<Edit>().add('a', { run: (edit, context) => post('', edit, context) }),
  {
    creates: (edit) => edit.id,
    serverId: (saved, edit) => (expect([saved.id, edit]).toBe<(string | Edit)[]>(), saved.id),
    decide: async (error, { job, answers }) => {
      expect([error]).toBe<unknown[]>();
      expect(job.arg).toBe<Edit>();
      return answers > 3 ? 'hold' : undefined;
    },
  },
);
const action: unknown = {};
if (editTask.successElsewhere.match(action))
  expect([action.payload, action.meta.arg]).toBe<Edit[]>();

const save = async (edit: Edit) => edit;
// @ts-expect-error -- the result has no such field
createDurableFlow('f', save, { creates: (edit) => edit.id, serverId: (saved) => saved.key });
// @ts-expect-error -- the joint argument has to be an edit
createDurableFlow('f', save, { merge: (older) => older.id });
// @ts-expect-error -- that is no verdict
createDurableFlow('f', save, { decide: () => 'drop' });
// @ts-expect-error -- the state has no such field
outbox({ flows, owner: '', paused: (state) => state.isOffline });
// @ts-expect-error -- a project has a name
createProject.enqueue({ id });
