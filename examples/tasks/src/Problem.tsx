import type { FormEvent } from 'react';
import { theirsTaken } from './sync/rows';
import { drop, heldJobs, resend } from './sync/writes';
import type { Refusal, Row, ShownRow } from './types';
import { useSave } from './useSave';

function describe({ title, isDone, isDeleted, projectId }: Row) {
  if (isDeleted) return `Deleted: ${title}`;
  return projectId ? `${title} (${isDone ? 'done' : 'not done'})` : title;
}

function Conflict({ row, theirs }: { row: ShownRow; theirs: Row }) {
  const save = useSave();
  const changes = heldJobs(row).map((job) => job.arg);
  const mine: Row = Object.assign({}, theirs, { isDeleted: false }, ...changes);
  const fix = { version: theirs.version, isDeleted: mine.isDeleted };
  return (
    <div className="versions">
      <div>
        <h3>Your version</h3>
        <p>{describe(mine)}</p>
        <button onClick={() => save(resend(row, fix))}>Keep mine</button>
      </div>
      <div>
        <h3>Their version</h3>
        <p>{describe(theirs)}</p>
        <button onClick={() => save([theirsTaken(theirs), ...drop(row)])}>Take theirs</button>
      </div>
    </div>
  );
}

function Mend({ row }: { row: ShownRow }) {
  const save = useSave();
  const jobs = heldJobs(row);
  const dropsTasks = !row.projectId && jobs[0].flow === 'row/create';
  const hasTitle = jobs.some(({ arg }) => 'title' in arg);

  function mend(event: FormEvent<HTMLFormElement>) {
    event.preventDefault();
    save(resend(row, Object.fromEntries(new FormData(event.currentTarget))));
  }
  return (
    <form className="buttons" onSubmit={mend}>
      {hasTitle ? (
        <input name="title" aria-label="Corrected title" required defaultValue={row.title} />
      ) : (
        <p>{row.title ? describe(row) : 'A task that is no longer on the board'}</p>
      )}
      <button className="main">Try again</button>
      <button type="button" className="danger" onClick={() => save(drop(row))}>
        {dropsTasks ? 'Drop it and its tasks' : 'Drop this change'}
      </button>
    </form>
  );
}

/** A write that the server has refused. It stays until the user has mended or dropped it. */
export function Problem({ row }: { row: ShownRow }) {
  const refusals = heldJobs(row).map((job) => (job.error as Refusal | undefined)?.data);
  const { message = 'The server has refused it.', theirs } = refusals.at(-1) ?? {};
  return (
    <section className="notice problem" aria-label="Not saved">
      <p role="alert">
        <strong>Not saved.</strong> {message}
      </p>
      {theirs ? <Conflict row={row} theirs={theirs} /> : <Mend row={row} />}
    </section>
  );
}
