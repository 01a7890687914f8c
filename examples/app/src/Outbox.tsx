import { createSlice } from '@reduxjs/toolkit';
import { useEffect, useState, type FormEvent } from 'react';
import {
  cancelJob,
  createDurableFlow,
  outbox,
  retryJob,
  selectJobs,
  stages,
} from 'redux-orchestra/durable';
import { Card } from './Card';
import { useAppDispatch, useAppSelector } from './hooks';
import { request } from './request';

// #region flow
const write = (method: string, path: string, query: object, key: string) =>
  request<number>(method, path, query, { headers: { 'Idempotency-Key': key } });

const send = createDurableFlow('message/send', (text: string, { idempotencyKey }) =>
  write('POST', 'messages', { text }, idempotencyKey),
);

const order = createDurableFlow(
  'order',
  stages<string>()
    .add('reserve', {
      run: (item, { idempotencyKey }) => write('POST', 'seats', { item }, idempotencyKey),
      undo: (_, { idempotencyKey, results }) =>
        write('DELETE', 'seats', { id: results.reserve }, idempotencyKey),
    })
    .add('charge', {
      run: (_, { idempotencyKey, results }) =>
        write('POST', 'charges', { seat: results.reserve }, idempotencyKey),
    }),
);

export const openOutbox = outbox({ flows: [send, order] });
// #endregion

/** An end action may be repeated, so the notes are kept by the job's id. */
export const delivered = createSlice({
  name: 'delivered',
  initialState: {} as Record<string, string>,
  reducers: {},
  extraReducers: (builder) => {
    builder
      .addCase(send.success, (notes, { meta }) => void (notes[meta.jobId] = `Sent ${meta.arg}`))
      .addCase(
        order.success,
        (notes, { meta }) => void (notes[meta.jobId] = `Ordered ${meta.arg}`),
      );
  },
});

/** The server keeps this switch, so that it outlasts a reload. */
function useServerSwitch() {
  const [isOff, setOff] = useState(false);
  useEffect(() => {
    void fetch('/api/shop').then(async (response) => setOff(await response.json()));
  }, []);
  const change = (off: boolean) => {
    setOff(off);
    return fetch(`/api/shop?off=${off}`, { method: 'PUT' });
  };
  return [isOff, change] as const;
}

export function Outbox() {
  const dispatch = useAppDispatch();
  const jobs = useAppSelector(selectJobs);
  const notes = useAppSelector((state) => state.delivered);
  const [text, setText] = useState('Hello');
  const [isOff, switchServer] = useServerSwitch();

  const onSwitch = async (off: boolean) => {
    await switchServer(off);
    if (!off) dispatch(jobs.map(({ id }) => retryJob(id)));
  };
  const onSubmit = (event: FormEvent) => {
    event.preventDefault();
    dispatch(send(text));
  };
  return (
    <Card
      file="Outbox.tsx"
      title="Outbox"
      hint="Switch the server off, write, and reload the page: the jobs are still there"
    >
      <form className="row" onSubmit={onSubmit}>
        <input
          aria-label="Message"
          required
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        <button className="main">Send</button>
        <button type="button" onClick={() => dispatch(order('a ticket'))}>
          Place an order
        </button>
        <label>
          <input
            type="checkbox"
            checked={isOff}
            onChange={(event) => onSwitch(event.target.checked)}
          />
          Switch the server off
        </label>
      </form>
      <ol aria-label="Waiting jobs">
        {jobs.map(({ id, arg, phase }) => (
          <li key={id}>
            {String(arg)}: {phase}
            <button onClick={() => dispatch(cancelJob(id))}>Cancel</button>
          </li>
        ))}
      </ol>
      <ol aria-label="Delivered">
        {Object.entries(notes).map(([id, note]) => (
          <li key={id}>{note}</li>
        ))}
      </ol>
    </Card>
  );
}
