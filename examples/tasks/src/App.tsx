import { useEffect } from 'react';
import { retryJobs, selectIsOutboxOpen, selectPending } from 'redux-orchestra/durable';
import { SessionEnded, SignOut } from './Account';
import { useAppDispatch, useAppSelector } from './hooks';
import { Problem } from './Problem';
import { Projects } from './Projects';
import { api } from './sync/api';
import { selectRows } from './sync/rows';
import { heldJobs } from './sync/writes';

export function App() {
  const dispatch = useAppDispatch();
  const { user, token } = useAppSelector((state) => state.session);
  const isOnline = useAppSelector((state) => state.api.config.online);
  const isOpen = useAppSelector(selectIsOutboxOpen);
  const unsent = useAppSelector(selectPending).length;
  const rows = useAppSelector(selectRows);
  const { data, isError, refetch } = api.useBoardQuery(undefined, {
    pollingInterval: isOnline && token ? 10_000 : 0,
  });
  useEffect(() => void (token && refetch()), [token, refetch]);
  // On a first visit the service worker may come too late for the first fetch.
  useEffect(() => {
    navigator.serviceWorker?.addEventListener('controllerchange', refetch);
    return () => navigator.serviceWorker?.removeEventListener('controllerchange', refetch);
  }, [refetch]);

  const syncNow = () => {
    dispatch(retryJobs());
    refetch();
  };
  return (
    <div className="app">
      <header>
        <h1>Tasks</h1>
        <p role="status" className={unsent ? 'count unsent' : 'count'}>
          {!isOnline && 'Offline · '}
          {isOpen && (unsent ? `${unsent} unsent` : 'All sent')}
        </p>
        <button disabled={!isOnline || !token} onClick={syncNow}>
          Sync now
        </button>
        <span className="user">{user}</span>
        <SignOut unsent={unsent} />
      </header>
      {!token && <SessionEnded user={user!} />}
      {rows.map((row) => heldJobs(row).length > 0 && <Problem key={row.localId} row={row} />)}
      {isOpen && data ? (
        <Projects rows={rows.filter((row) => !row.isDeleted)} />
      ) : (
        <p className="empty">{isError ? 'The tasks could not be loaded.' : 'Loading…'}</p>
      )}
    </div>
  );
}
