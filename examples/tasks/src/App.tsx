import { retryJobs, selectIsOutboxOpen, selectPending } from 'redux-orchestra/durable';
import { SessionEnded, SignOut } from './Account';
import { api } from './api';
import { useAppDispatch, useAppSelector } from './hooks';
import { offline } from './offline';
import { ProblemCard } from './Problem';
import { useProblems } from './problems';
import { Projects } from './Projects';
import type { Kind, Project } from './types';

export function App() {
  const dispatch = useAppDispatch();
  const { user, token } = useAppSelector((state) => state.session);
  const isOnline = useAppSelector((state) => state.api.config.online);
  const isServerDown = useAppSelector(offline.selectIsOffline) && !!token;
  const isOpen = useAppSelector(selectIsOutboxOpen);
  const outbox = useAppSelector((state) => state.outbox);
  const unsent = useAppSelector((state) => selectPending(state).length + state.failures.length);

  const polling = { pollingInterval: isOnline && token ? 10_000 : 0 };
  const projectsQuery = api.useGetProjectsQuery(undefined, polling);
  const tasksQuery = api.useGetTasksQuery(undefined, polling);
  const [projects = [], tasks = []] = [projectsQuery.data, tasksQuery.data];
  const problems = useProblems({ project: projects, task: tasks });

  function syncNow() {
    dispatch(retryJobs());
    projectsQuery.refetch();
    tasksQuery.refetch();
  }
  const shown = <Row extends Project>(kind: Kind, rows: Row[]) =>
    rows.map((row) => {
      const { key, isUnsent } = offline.selectRow({ outbox }, kind, row.id);
      return { ...row, key, isUnsent, hasProblem: problems.some((one) => one.row === row) };
    });

  return (
    <div className="app">
      <header>
        <h1>Tasks</h1>
        <p role="status" className={unsent || isServerDown ? 'count unsent' : 'count'}>
          {isOnline ? isServerDown && 'The server cannot be reached · ' : 'Offline · '}
          {isOpen && (unsent ? `${unsent} unsent` : 'All sent')}
        </p>
        <button disabled={!isOnline || !token} onClick={syncNow}>
          Sync now
        </button>
        <span className="user">{user}</span>
        <SignOut unsent={unsent} />
      </header>
      {!token && <SessionEnded user={user!} />}
      {problems.map((problem) => (
        <ProblemCard key={problem.key} problem={problem} projects={projects} tasks={tasks} />
      ))}
      {projectsQuery.data && tasksQuery.data ? (
        <Projects projects={shown('project', projects)} tasks={shown('task', tasks)} />
      ) : (
        <p className="empty">
          {projectsQuery.isError || tasksQuery.isError
            ? 'The tasks could not be loaded.'
            : 'Loading…'}
        </p>
      )}
    </div>
  );
}
