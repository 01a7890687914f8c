import { useState } from 'react';
import { AddRow } from './AddRow';
import { api } from './api';
import { useAppSelector } from './hooks';
import { offline } from './offline';
import { argInFlight, Delete, Mark, Title } from './RowParts';
import { TaskLine } from './Task';
import type { Project, Shown, Task } from './types';

function ProjectPage({ project, tasks }: { project: Shown<Project>; tasks: Shown<Task>[] }) {
  const [rename, renaming] = api.useEditProjectMutation();
  const [deleteProject, deleting] = api.useDeleteProjectMutation();
  const [addTask, adding] = api.useAddTaskMutation();
  const { id, version, title } = project;

  function remove() {
    if (!confirm(`Delete “${title}” and its tasks?`)) return;
    // A task with a local id is the user's own, and the delete need not wait for it.
    const seen = tasks
      .filter((task) => task.id > 0)
      .map((task) => ({ id: task.id, version: task.version }));
    deleteProject({ id, version, tasks: seen });
  }
  return (
    <main inert={deleting.isLoading}>
      <div className="line heading">
        <Title
          row={{ ...project, ...argInFlight(renaming) }}
          onRename={(change) => rename({ id, ...change })}
        />
        <Mark row={project} />
        <Delete row={project} onClick={remove} />
      </div>
      <ul aria-label="Tasks">
        {tasks.map((task) => (
          <TaskLine key={task.key} task={task} />
        ))}
      </ul>
      {tasks.length === 0 && <p className="empty">No tasks yet.</p>}
      <AddRow
        label="New task"
        inFlight={argInFlight(adding)?.title}
        onAdd={(text) => addTask({ projectId: id, title: text, isDone: false })}
      />
    </main>
  );
}

export function Projects({
  projects,
  tasks,
}: {
  projects: Shown<Project>[];
  tasks: Shown<Task>[];
}) {
  const [addProject, adding] = api.useAddProjectMutation();
  const [chosenId, setChosenId] = useState(() => Number(sessionStorage.getItem('project')));
  const chosenKey = useAppSelector((state) => offline.selectRow(state, 'project', chosenId).key);
  const project = projects.find(({ key }) => key === chosenKey) ?? projects.at(0);
  const tasksOf = ({ id }: Project) => tasks.filter(({ projectId }) => projectId === id);

  function choose({ id }: Project) {
    sessionStorage.setItem('project', `${id}`);
    setChosenId(id);
  }
  return (
    <div className="columns">
      <nav aria-label="Projects">
        <h2>Projects</h2>
        <ul>
          {projects.map((row) => (
            <li key={row.key}>
              <button aria-current={row === project} onClick={() => choose(row)}>
                <span>{row.title}</span>
                <Mark row={row} />
                <small>{tasksOf(row).filter((task) => !task.isDone).length}</small>
              </button>
            </li>
          ))}
        </ul>
        <AddRow
          label="New project"
          inFlight={argInFlight(adding)?.title}
          onAdd={(title) => addProject({ title }).then(({ data }) => data && choose(data))}
        />
      </nav>
      {project ? (
        <ProjectPage key={project.key} project={project} tasks={tasksOf(project)} />
      ) : (
        <main className="empty">Add a project to begin.</main>
      )}
    </div>
  );
}
