// What a project's heading and a task's line have in common.
import { useRef, useState, type KeyboardEvent } from 'react';
import { flushSync } from 'react-dom';
import { faultOfTitle } from './checks';
import type { Project, Shown } from './types';

/** A row with a problem takes no more edits until the user has dealt with that. */
type Props = { row: Shown<Project> };

/** The argument of a mutation that waits for the server, so that the screen need not wait. */
export const argInFlight = <Arg,>(call: { isLoading: boolean; originalArgs?: Arg }) =>
  call.isLoading ? call.originalArgs : undefined;

export const Fault = ({ text }: { text?: string }) =>
  text && (
    <p role="alert" className="fault">
      {text}
    </p>
  );

export function Mark({ row }: Props) {
  if (row.hasProblem) return <span className="mark refused">Not saved</span>;
  return row.isUnsent && <span className="mark">Unsent</span>;
}

type Rename = Pick<Project, 'title' | 'version'>;

export function Title({ row, onRename }: Props & { onRename(change: Rename): void }) {
  // The draft keeps the version that the user began with, so a change made meanwhile is a conflict.
  const [draft, setDraft] = useState<Rename & { before: string }>();
  const button = useRef<HTMLButtonElement>(null);
  const { version, title } = row;

  if (!draft) {
    return (
      <button
        ref={button}
        className="title"
        title="Rename"
        aria-disabled={row.hasProblem}
        onClick={() => row.hasProblem || setDraft({ version, title, before: title })}
      >
        {title}
      </button>
    );
  }
  const text = draft.title.trim();
  const fault = faultOfTitle(text);
  const finish = () => {
    if (fault) return;
    setDraft(undefined);
    if (text && text !== draft.before) onRename({ title: text, version: draft.version });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const isEnter = event.key === 'Enter' && !event.nativeEvent.isComposing;
    if (!isEnter && event.key !== 'Escape') return;
    // The same key press would otherwise go on to press the button.
    event.preventDefault();
    flushSync(isEnter ? finish : () => setDraft(undefined));
    button.current?.focus();
  };
  return (
    <div className="draft">
      <input
        className="title"
        aria-label="Title"
        aria-invalid={!!fault}
        autoFocus
        value={draft.title}
        onChange={(event) => setDraft({ ...draft, title: event.target.value })}
        onBlur={finish}
        onKeyDown={onKeyDown}
      />
      <Fault text={fault} />
    </div>
  );
}

export function Delete({ row, onClick }: Props & { onClick(): void }) {
  return (
    <button
      className="icon"
      aria-label={`Delete ${row.title}`}
      title="Delete"
      disabled={row.hasProblem}
      onClick={onClick}
    >
      <svg viewBox="0 0 24 24" aria-hidden>
        <path d="M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5" />
      </svg>
    </button>
  );
}
