// Makes trouble on purpose. A real app has no such file.
import { useState } from 'react';
import { api, refetchAll } from './api';
import { useAppDispatch, useAppSelector } from './hooks';
import { offline } from './offline';
import { send } from './send';
import type { Task } from './types';

// The server reads the switches from cookies.
const readSwitch = (name: string) =>
  new URLSearchParams(document.cookie.replaceAll('; ', '&')).get(name) ?? '';

/** Tells the app what the browser would tell it. */
export function applyOfflineSwitch(value = readSwitch('offline')) {
  const isOnline = navigator.onLine && !value;
  dispatchEvent(new Event(isOnline ? 'online' : 'offline'));
}

const tabs = new BroadcastChannel('toolbar');
// The message may arrive before this tab can read the new cookie.
tabs.onmessage = ({ data }) => applyOfflineSwitch(data);

export function Toolbar() {
  const dispatch = useAppDispatch();
  const { user, token } = useAppSelector((state) => state.session);
  const outbox = useAppSelector((state) => state.outbox);
  const { data: tasks = [] } = api.endpoints.getTasks.useQueryState();
  const [renamed, setRenamed] = useState<{ before: Task; version: number }>();
  const [ended, setEnded] = useState<string>();
  const [error, setError] = useState('');
  const [, redraw] = useState({});
  // Another tab may have moved the offline switch.
  useAppSelector((state) => state.api.config.online);

  function setSwitch(name: string, value: string) {
    document.cookie = `${name}=${value}; Path=/tasks; SameSite=Strict`;
    redraw({});
    if (name !== 'offline') return;
    tabs.postMessage(value);
    applyOfflineSwitch(value);
  }
  const ask = (what: string, body = {}) =>
    send('POST', `toolbar/${what}`, body, token).catch(({ message }) => {
      setError(message);
      setTimeout(() => setError(''), 5000);
    });

  async function endSession() {
    if (await ask('end-session')) setEnded(token);
    dispatch(refetchAll());
  }
  async function changeTask() {
    const onServer = tasks.filter(({ id }) => id > 0);
    const isUnsent = ({ id }: Task) => offline.selectRow({ outbox }, 'task', id).isUnsent;
    const before = onServer.find(isUnsent) ?? onServer.at(0);
    const after = await ask('change', { id: before?.id });
    setRenamed(after && { before, version: after.version });
  }

  // Each note goes when it no longer holds, or when the app itself shows as much.
  const isUnseen = tasks.some(
    ({ id, version }) => id === renamed?.before.id && version < renamed.version,
  );
  const notes = [
    error,
    token && token === ended && 'The server has ended the session.',
    user && readSwitch('refuse') && 'The next write will be refused.',
    isUnseen && `The other user has renamed “${renamed!.before.title}”.`,
  ];

  return (
    <aside className="toolbar" aria-label="Toolbar">
      <a href="/">redux-orchestra</a>
      <label>
        <input
          type="checkbox"
          checked={Boolean(readSwitch('offline'))}
          onChange={({ target }) => setSwitch('offline', target.checked ? 'yes' : '')}
        />
        Offline
      </label>
      <label>
        Latency
        <select
          value={readSwitch('latency')}
          onChange={({ target }) => setSwitch('latency', target.value)}
        >
          <option value="">None</option>
          <option value="400">0.4 s</option>
          <option value="2000">2 s</option>
        </select>
      </label>
      <button disabled={!token} onClick={endSession}>
        End the session
      </button>
      <button disabled={!token} onClick={() => setSwitch('refuse', 'yes')}>
        Refuse the next write
      </button>
      <button disabled={!token} onClick={changeTask}>
        Change a task on the server
      </button>
      <output>{notes.filter(Boolean).join(' ')}</output>
    </aside>
  );
}
