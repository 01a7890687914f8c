import { useState } from 'react';
import { AddRow } from './AddRow';
import { Delete, Mark, Title } from './RowParts';
import { Task } from './Task';
import type { ShownRow } from './types';

export function Projects({ rows }: { rows: ShownRow[] }) {
  const [chosen, setChosen] = useState(() => sessionStorage.getItem('project'));
  const choose = (localId: string) => {
    sessionStorage.setItem('project', localId);
    setChosen(localId);
  };
  // An unsent edit of a row that is no longer on the board has no `createdAt`.
  const projects = rows.filter((row) => !row.projectId && row.createdAt !== undefined);
  const project = projects.find((row) => row.localId === chosen) ?? projects.at(0);
  const tasksOf = ({ id, localId }: ShownRow) =>
    rows.filter(({ projectId }) => projectId === id || projectId === localId);

  return (
    <div className="columns">
      <nav aria-label="Projects">
        <h2>Projects</h2>
        <ul>
          {projects.map((row) => (
            <li key={row.localId}>
              <button aria-current={row === project} onClick={() => choose(row.localId)}>
                <span>{row.title}</span>
                <Mark row={row} />
                <small>{tasksOf(row).filter((task) => !task.isDone).length}</small>
              </button>
            </li>
          ))}
        </ul>
        <AddRow label="New project" onAdd={choose} />
      </nav>
      {project ? (
        <main key={project.localId}>
          <div className="line heading">
            <Title row={project} />
            <Mark row={project} />
            <Delete row={project} question={`Delete “${project.title}” and its tasks?`} />
          </div>
          <ul aria-label="Tasks">
            {tasksOf(project).map((row) => (
              <Task key={row.localId} row={row} />
            ))}
          </ul>
          {tasksOf(project).length === 0 && <p className="empty">No tasks yet.</p>}
          <AddRow label="New task" projectId={project.id} />
        </main>
      ) : (
        <main className="empty">Add a project to begin.</main>
      )}
    </div>
  );
}
