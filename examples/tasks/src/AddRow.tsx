import { nanoid } from '@reduxjs/toolkit';
import { useState, type FormEvent } from 'react';
import { create } from './sync/writes';
import type { Id } from './types';
import { useSave } from './useSave';

interface Props {
  label: string;
  projectId?: Id;
  onAdd?(localId: string): void;
}

export function AddRow({ label, projectId, onAdd }: Props) {
  const save = useSave();
  const [text, setText] = useState('');

  async function add(event: FormEvent) {
    event.preventDefault();
    if (!text.trim()) return;
    const row = { id: nanoid(), projectId, title: text.trim(), createdAt: Date.now(), version: 0 };
    setText('');
    onAdd?.(row.id);
    if (!(await save(create.enqueue(row)))) setText(text);
  }
  return (
    <form className="add" onSubmit={add}>
      <input
        aria-label={label}
        placeholder={label}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <button className="main">Add</button>
    </form>
  );
}
