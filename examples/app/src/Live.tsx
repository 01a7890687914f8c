import { createAction, createSlice } from '@reduxjs/toolkit';
import { createFlow, ensure, retry, stream, when, type StreamSink } from 'redux-orchestra';
import { useRun } from 'redux-orchestra/react';
import { Card } from './Card';
import { useAppDispatch, useAppSelector } from './hooks';
import { useSwitch } from './useSwitch';

const received = createAction<string>('live/received');
const closed = createAction('live/closed');

// #region flow
function orders({ emit, fail }: StreamSink<string>) {
  const socket = new WebSocket(`ws://${location.host}/api/feed`);
  socket.onmessage = ({ data }) => emit(data);
  socket.onclose = () => fail(new Error('The connection closed'));
  return () => socket.close();
}

const connection = ensure(
  stream(orders, (text) => received(text)),
  closed,
);
const follow = createFlow('live/follow', () =>
  retry(connection, { attempts: Infinity, resetAfter: 3000 }),
);
const followOnce = when((state) => state.live.link === 'Off', follow());
// #endregion

export const live = createSlice({
  name: 'live',
  initialState: { link: 'Off', messages: [] as string[] },
  reducers: {},
  extraReducers: (builder) => {
    builder
      .addCase(follow.start, (slice) => ({ ...slice, link: 'Connecting…' }))
      .addCase(closed, (slice) => ({ ...slice, link: 'Reconnecting…' }))
      .addCase(follow.abort, (slice) => ({ ...slice, link: 'Off' }))
      .addCase(received, ({ messages }, { payload }) => ({
        link: 'Live',
        messages: [...messages.slice(-7), payload],
      }));
  },
});

export function Live() {
  const run = useRun();
  const dispatch = useAppDispatch();
  const { link, messages } = useAppSelector((state) => state.live);
  const [isDown, setDown] = useSwitch('feedDown');
  return (
    <Card file="Live.tsx" title="Live feed" hint="A stream that reconnects">
      <div className="row">
        <button className="main" aria-disabled={link !== 'Off'} onClick={() => run(followOnce)}>
          Follow
        </button>
        <button aria-disabled={link === 'Off'} onClick={() => dispatch(follow.cancel())}>
          Stop
        </button>
        <label>
          <input
            type="checkbox"
            checked={isDown}
            onChange={(event) => setDown(event.target.checked)}
          />
          Drop the connection
        </label>
      </div>
      <ul>
        {messages.map((text, index) => (
          <li key={index}>{text}</li>
        ))}
      </ul>
      <p role="status">{link}</p>
    </Card>
  );
}
