import { useState, type ChangeEvent } from 'react';
import { api } from './api';
import { faultOfPhoto, PHOTO_TYPES } from './checks';
import { Photo } from './Photo';
import { argInFlight, Delete, Fault, Mark, Title } from './RowParts';
import type { Shown, Task } from './types';

export function TaskLine({ task }: { task: Shown<Task> }) {
  const [rename, renaming] = api.useEditTaskMutation();
  const [tick, ticking] = api.useEditTaskMutation();
  const [removePhoto, removingPhoto] = api.useEditTaskMutation();
  const [setPhoto, uploading] = api.useSetPhotoMutation();
  const [remove, removing] = api.useDeleteTaskMutation();
  const [fault, setFault] = useState<string>();
  const { id, version, hasProblem } = task;
  const row: Shown<Task> = Object.assign(
    {},
    task,
    ...[renaming, ticking, removingPhoto, uploading].map(argInFlight),
  );
  if (removing.isLoading) return null;

  async function choosePhoto({ target }: ChangeEvent<HTMLInputElement>) {
    const photo = target.files?.[0];
    target.value = '';
    if (!photo) return;
    const found = await faultOfPhoto(photo);
    setFault(found);
    if (!found) setPhoto({ id, version, photo });
  }
  return (
    <li className={row.isDone ? 'done' : ''}>
      <div className="line">
        <input
          type="checkbox"
          aria-label={`${row.title} is done`}
          checked={row.isDone}
          disabled={hasProblem}
          onChange={() => tick({ id, version, isDone: !row.isDone })}
        />
        <Title row={row} onRename={(change) => rename({ id, ...change })} />
        <Mark row={row} />
        <label className="icon" title="Choose a photo">
          <input
            type="file"
            accept={PHOTO_TYPES.join()}
            aria-label={`Photo for ${row.title}`}
            disabled={hasProblem}
            onChange={choosePhoto}
            onBlur={() => setFault(undefined)}
          />
          <svg viewBox="0 0 24 24" aria-hidden>
            <path d="M3 7h4l2-3h6l2 3h4v13H3z" />
            <circle cx="12" cy="13" r="3.5" />
          </svg>
        </label>
        <Delete row={row} onClick={() => remove({ id, version })} />
      </div>
      <Fault text={fault} />
      {row.photo && (
        <div className="photo">
          <Photo photo={row.photo} />
          <button disabled={hasProblem} onClick={() => removePhoto({ id, version, photo: null })}>
            Remove photo
          </button>
        </div>
      )}
    </li>
  );
}
