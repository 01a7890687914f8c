import { useEffect, useState } from 'react';
import { api } from './api';
import { useAppSelector } from './hooks';
import { offline } from './offline';

/** Shows a photo on the server, or a file that is not uploaded yet. */
export function Photo({ photo }: { photo: string | File }) {
  const [fileUrl, setFileUrl] = useState<string>();
  useEffect(() => {
    if (typeof photo === 'string') return;
    const url = URL.createObjectURL(photo);
    setFileUrl(url);
    return () => URL.revokeObjectURL(url);
  }, [photo]);
  const src = typeof photo === 'string' ? photo : fileUrl;

  // A photo that did not load is tried again after each fetch that the server answers.
  const lastAnswer = useAppSelector(
    (state) =>
      !offline.selectIsOffline(state) && api.endpoints.getTasks.select()(state).fulfilledTimeStamp,
  );
  const attempt = `${src} ${lastAnswer}`;
  const [failed, setFailed] = useState<string>();
  if (failed === attempt)
    return <span className="missing">The photo is not on this device yet.</span>;
  return <img src={src} alt="The task's photo" onError={() => setFailed(attempt)} />;
}
