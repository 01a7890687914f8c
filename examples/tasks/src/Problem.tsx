// The card for a row whose writes were not saved. It stays until the user has decided what becomes of them.
import { useState, useTransition, type FormEvent } from 'react';
import { api, refetchAll } from './api';
import { faultOfTitle } from './checks';
import { useAppDispatch } from './hooks';
import { Photo } from './Photo';
import type { Problem, Write } from './problems';
import { Fault } from './RowParts';
import type { Project, Task } from './types';

type Row = Partial<Task>;

interface Props {
  problem: Problem;
  projects: Project[];
  tasks: Task[];
}

interface ChoiceProps extends Props {
  /** The row as the user's writes would leave it. */
  mine: Row;
  act(...work: (() => Promise<unknown>)[]): void;
  drop(): Promise<unknown>;
}

const isDelete = ({ endpoint }: Write) => endpoint.startsWith('delete');

/** All that is at stake in a row: its title, its tick, its photo, and a project's tasks. */
function Version({
  row,
  isDeleted,
  tasks = [],
}: {
  row: Row;
  isDeleted?: boolean;
  tasks?: Task[];
}) {
  return (
    <div className="version">
      <p>
        {isDeleted && 'Deleted: '}
        {row.title ?? 'A row that is gone'}
        {!isDeleted && row.isDone !== undefined && ` (${row.isDone ? 'done' : 'not done'})`}
      </p>
      {!isDeleted && row.photo && <Photo photo={row.photo} />}
      {tasks.map((task) => (
        <Version key={task.id} row={task} />
      ))}
    </div>
  );
}

function Conflict({ problem: { writes }, act, drop }: ChoiceProps) {
  const refusals = writes.flatMap(({ error }) => (error.data?.theirs ? error.data : []));
  const theirs = refusals.at(-1)!.theirs!;
  const unseen = refusals.flatMap(({ tasks }) => tasks ?? []);
  const overwrite =
    ({ arg, retry }: Write) =>
    () => {
      const tasks = arg.tasks?.concat(unseen.map(({ id, version }) => ({ id, version })));
      return retry({ ...arg, version: theirs.version, tasks });
    };
  return (
    <div className="versions">
      <div>
        <h3>Your version</h3>
        <Version
          row={Object.assign({}, theirs, ...writes.map(({ arg }) => arg))}
          isDeleted={writes.some(isDelete)}
        />
        <button onClick={() => act(...writes.map(overwrite))}>Keep mine</button>
      </div>
      <div>
        <h3>Their version</h3>
        <Version row={theirs} tasks={unseen} />
        <button onClick={() => act(drop)}>Take theirs</button>
      </div>
    </div>
  );
}

/** The row, or its project, has been deleted. So the user's work can only come back as a new row. */
function Gone({ problem, mine, projects, act, drop }: ChoiceProps) {
  const dispatch = useAppDispatch();
  const { addProject, addTask, setPhoto } = api.endpoints;
  const { title, isDone = false, photo } = mine;
  const project = projects.find(({ id }) => id === mine.projectId) ?? projects.at(0);

  async function addAgain() {
    if (problem.kind === 'project')
      return dispatch(addProject.initiate({ title: title! })).unwrap();
    const task = {
      projectId: project!.id,
      title: title!,
      isDone,
      photo: photo instanceof Blob ? null : photo,
    };
    const { id, version } = await dispatch(addTask.initiate(task)).unwrap();
    if (photo instanceof Blob) await dispatch(setPhoto.initiate({ id, version, photo })).unwrap();
  }
  return (
    <div className="buttons">
      <Version row={mine} />
      {title && (problem.kind === 'project' || project) && (
        <button className="main" onClick={() => act(addAgain, drop)}>
          {problem.kind === 'project' ? 'Add it again' : `Add it to “${project!.title}”`}
        </button>
      )}
      <button className="danger" onClick={() => act(drop)}>
        Drop it
      </button>
    </div>
  );
}

function Mend({ problem: { kind, writes }, mine, tasks, act, drop }: ChoiceProps) {
  const dispatch = useAppDispatch();
  const [text, setText] = useState(mine.title ?? '');
  const hasTitle = writes.some(({ arg }) => 'title' in arg);
  const hasDependents = writes.some(({ dependents }) => dependents);
  const dropsTasks = kind === 'project' && hasDependents;

  function mend(event: FormEvent) {
    event.preventDefault();
    const title = text.trim();
    if (faultOfTitle(title)) return;
    if (!hasTitle || title === mine.title)
      return act(
        ...writes.map(
          ({ retry }) =>
            () =>
              retry(),
        ),
      );
    const edit = api.endpoints[
      kind === 'task' ? 'editTask' : 'editProject'
    ] as typeof api.endpoints.editTask;
    act(
      // An edit that waits for a refused new row would otherwise overwrite the correction.
      async () =>
        hasDependents && dispatch(edit.initiate({ id: mine.id!, version: mine.version!, title })),
      ...writes.map(
        ({ arg, retry }) =>
          () =>
            retry('title' in arg ? { ...arg, title } : undefined),
      ),
    );
  }
  return (
    <form className="buttons" onSubmit={mend}>
      <Version
        row={mine}
        isDeleted={writes.some(isDelete)}
        tasks={dropsTasks ? tasks.filter(({ projectId }) => projectId === mine.id) : []}
      />
      {hasTitle && (
        <input
          aria-label="Corrected title"
          required
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      )}
      <button className="main">Try again</button>
      <button type="button" className="danger" onClick={() => act(drop)}>
        {dropsTasks ? 'Drop it and its tasks' : 'Drop this change'}
      </button>
      <Fault text={faultOfTitle(text)} />
    </form>
  );
}

export function ProblemCard(props: Props) {
  const dispatch = useAppDispatch();
  const [isBusy, startTransition] = useTransition();
  const [hasFailed, setHasFailed] = useState(false);
  const { row, writes } = props.problem;
  // After a failure, the refetch may take the row out of the list.
  const [firstRow] = useState(row);
  const gone = writes.find(({ error }) => error.status === 404);
  const conflict = writes.find(({ error }) => error.data?.theirs);
  const Choice = gone ? Gone : conflict ? Conflict : Mend;
  const reason = (gone ?? conflict ?? writes[0]).error.data?.message;

  const act: ChoiceProps['act'] = (...work) =>
    startTransition(async () => {
      try {
        for (const part of work) await part();
      } catch {
        setHasFailed(true);
      }
    });
  async function drop() {
    for (const write of writes) await write.drop();
    dispatch(refetchAll());
  }
  // The list's row has the held writes, and those that wait for them. It lacks the failed ones.
  const failed = writes.filter(({ isHeld }) => !isHeld).map(({ arg }) => arg);
  const mine = Object.assign({}, writes[0].arg, row ?? firstRow, ...failed);
  return (
    <section className="notice problem" aria-label="Not saved" inert={isBusy}>
      <p role="alert">
        <strong>Not saved.</strong> {reason ?? 'It could not be stored on this device, or sent.'}
        {hasFailed && ' That did not work either.'}
      </p>
      <Choice {...props} mine={mine} act={act} drop={drop} />
    </section>
  );
}
