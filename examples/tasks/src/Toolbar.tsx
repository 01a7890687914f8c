// Makes trouble on purpose. A real app has no such file.
import { useState } from 'react';
import { useAppDispatch, useAppSelector } from './hooks';
import { send } from './send';
import { api } from './sync/api';
import { selectRows } from './sync/rows';

// The server reads the switches from cookies.
const readSwitch = (name: string) =>
  new URLSearchParams(document.cookie.replaceAll('; ', '&')).get(name) ?? '';

/** Tells the app what the browser would tell it. */
export function applyOfflineSwitch() {
  const isOnline = navigator.onLine && !readSwitch('offline');
  dispatchEvent(new Event(isOnline ? 'online' : 'offline'));
}

const tabs = new BroadcastChannel('toolbar');
tabs.onmessage = applyOfflineSwitch;

export function Toolbar() {
  const dispatch = useAppDispatch();
  const { token } = useAppSelector((state) => state.session);
  const rows = useAppSelector(selectRows);
  const [note, setNote] = useState('');
  const [, redraw] = useState({});
  // Another tab may have moved the offline switch.
  useAppSelector((state) => state.api.config.online);

  function setSwitch(name: string, value: string) {
    document.cookie = `${name}=${value}; SameSite=Strict`;
    tabs.postMessage(name);
    applyOfflineSwitch();
    redraw({});
  }
  const ask = (what: string, done: string, body = {}) =>
    send('POST', `toolbar/${what}`, body, token).then(
      () => setNote(done),
      ({ message }) => setNote(message),
    );

  async function endSession() {
    await ask('end-session', 'The server has ended the session.');
    dispatch(api.endpoints.board.initiate(undefined, { forceRefetch: true, subscribe: false }));
  }
  function changeTask() {
    const tasks = rows.filter((row) => row.projectId && typeof row.id === 'number');
    const task = tasks.find((row) => row.jobs.length) ?? tasks.find((row) => !row.isDeleted);
    if (!task) return setNote('The server has no task to change.');
    ask('change', `The other user has renamed “${task.title}”.`, { id: task.id });
  }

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
      <button disabled={!token} onClick={() => ask('refuse', 'The next write will be refused.')}>
        Refuse the next write
      </button>
      <button disabled={!token} onClick={changeTask}>
        Change a task on the server
      </button>
      <output>{note}</output>
    </aside>
  );
}
