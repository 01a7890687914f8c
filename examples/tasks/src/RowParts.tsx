// What a project's heading and a task's line have in common.
import { useState } from 'react';
import { edit, heldJobs } from './sync/writes';
import type { Change, ShownRow } from './types';
import { useSave } from './useSave';

type Props = { row: ShownRow };

/** A row that the server has refused takes no more edits until the user has dealt with that. */
export const isRefused = (row: ShownRow) => heldJobs(row).length > 0;

export function Mark({ row }: Props) {
  if (isRefused(row)) return <span className="mark refused">Not saved</span>;
  return row.jobs.length > 0 && <span className="mark">Unsent</span>;
}

export function Title({ row }: Props) {
  const save = useSave();
  // The draft keeps the version that the user began with, so a change made meanwhile is a conflict.
  const [draft, setDraft] = useState<Change & { title: string; before: string }>();
  const { id, version, title } = row;

  if (!draft) {
    return (
      <button
        className="title"
        title="Rename"
        disabled={isRefused(row)}
        onClick={() => setDraft({ id, version, title, before: title })}
      >
        {title}
      </button>
    );
  }
  const finish = async () => {
    const { before, ...change } = { ...draft, title: draft.title.trim() };
    setDraft(undefined);
    if (!change.title || change.title === before) return;
    if (!(await save(edit.enqueue(change)))) setDraft(draft);
  };
  return (
    <input
      className="title"
      aria-label="Title"
      autoFocus
      value={draft.title}
      onChange={(event) => setDraft({ ...draft, title: event.target.value })}
      onBlur={finish}
      onKeyDown={({ key, currentTarget, nativeEvent }) => {
        if (key === 'Enter' && !nativeEvent.isComposing) currentTarget.blur();
        if (key === 'Escape') setDraft(undefined);
      }}
    />
  );
}

export function Delete({ row, question }: Props & { question?: string }) {
  const save = useSave();
  const { id, version, title } = row;
  const remove = () => save(edit.enqueue({ id, version, isDeleted: true }));
  return (
    <button
      className="icon"
      aria-label={`Delete ${title}`}
      title="Delete"
      disabled={isRefused(row)}
      onClick={() => (!question || confirm(question)) && remove()}
    >
      <svg viewBox="0 0 24 24" aria-hidden>
        <path d="M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5" />
      </svg>
    </button>
  );
}
