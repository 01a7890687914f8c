import { useEffect, useState, type ChangeEvent } from 'react';
import { Delete, isRefused, Mark, Title } from './RowParts';
import { edit, setPhoto } from './sync/writes';
import type { ShownRow } from './types';
import { useSave } from './useSave';

function Photo({ photo }: { photo: string | File }) {
  const [fileUrl, setFileUrl] = useState<string>();
  useEffect(() => {
    if (typeof photo === 'string') return;
    const url = URL.createObjectURL(photo);
    setFileUrl(url);
    return () => URL.revokeObjectURL(url);
  }, [photo]);
  return <img src={typeof photo === 'string' ? photo : fileUrl} alt="The task's photo" />;
}

export function Task({ row }: { row: ShownRow }) {
  const save = useSave();
  const { id, version, title, isDone = false, photo } = row;
  const disabled = isRefused(row);

  function choosePhoto({ target }: ChangeEvent<HTMLInputElement>) {
    if (target.files?.[0]) save(setPhoto.enqueue({ id, photo: target.files[0] }));
    target.value = '';
  }
  return (
    <li className={isDone ? 'done' : ''}>
      <div className="line">
        <input
          type="checkbox"
          aria-label={`${title} is done`}
          checked={isDone}
          disabled={disabled}
          onChange={() => save(edit.enqueue({ id, version, isDone: !isDone }))}
        />
        <Title row={row} />
        <Mark row={row} />
        <label className="icon" title="Choose a photo">
          <input
            type="file"
            accept="image/png, image/jpeg, image/webp, image/gif"
            aria-label={`Photo for ${title}`}
            disabled={disabled}
            onChange={choosePhoto}
          />
          <svg viewBox="0 0 24 24" aria-hidden>
            <path d="M3 7h4l2-3h6l2 3h4v13H3z" />
            <circle cx="12" cy="13" r="3.5" />
          </svg>
        </label>
        <Delete row={row} />
      </div>
      {photo && (
        <div className="photo">
          <Photo photo={photo} />
          <button disabled={disabled} onClick={() => save(setPhoto.enqueue({ id, photo: null }))}>
            Remove photo
          </button>
        </div>
      )}
    </li>
  );
}
