import { useState, type FormEvent } from 'react';
import { faultOfTitle } from './checks';
import { Fault } from './RowParts';

interface Props {
  label: string;
  /** The title of a row that waits for the server's answer. */
  inFlight?: string;
  onAdd(title: string): void;
}

export function AddRow({ label, inFlight, onAdd }: Props) {
  const [text, setText] = useState('');
  const fault = faultOfTitle(text);

  function add(event: FormEvent) {
    event.preventDefault();
    if (!text.trim() || fault) return;
    setText('');
    onAdd(text.trim());
  }
  return (
    <>
      <form className="add" onSubmit={add}>
        <input
          aria-label={label}
          aria-invalid={!!fault}
          placeholder={label}
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        <button className="main">Add</button>
      </form>
      <Fault text={fault} />
      {inFlight && <p className="adding">Adding “{inFlight}”…</p>}
    </>
  );
}
