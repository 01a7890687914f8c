import { createAction, createSlice } from '@reduxjs/toolkit';
import type { FormEvent } from 'react';
import {
  cancelJob,
  createDurableFlow,
  outbox,
  retryJob,
  retryJobs,
  selectPending,
  stages,
  type JobSummary,
} from 'redux-orchestra/durable';
import { Card } from './Card';
import { useAppDispatch, useAppSelector } from './hooks';
import { request } from './request';
import { useDraft } from './useDraft';
import { useSwitch } from './useSwitch';

const noted = createAction<{ key: string; text: string }>('outbox/noted');

// #region flow
const write = (method: string, path: string, body: unknown, key: string) =>
  request<number>(method, path, {}, { body: `${body}`, headers: { 'Idempotency-Key': key } });
const undo = (path: string, id: number, key: string, text: string) => [
  write('DELETE', path, id, key),
  noted({ key, text }),
];

const send = createDurableFlow('message/send', (text: string, { idempotencyKey }) =>
  write('POST', 'messages', text, idempotencyKey),
);

const order = createDurableFlow(
  'order',
  stages<string>()
    .add('reserve', {
      run: (item, { idempotencyKey }) => write('POST', 'seats', item, idempotencyKey),
      undo: (_, { idempotencyKey, results }) =>
        undo('seats', results.reserve, idempotencyKey, 'Released the seat'),
    })
    .add('charge', {
      run: (_, { idempotencyKey, results }) =>
        write('POST', 'charges', results.reserve, idempotencyKey),
      undo: (_, { idempotencyKey, results }) =>
        undo('charges', results.charge, idempotencyKey, 'Refunded the charge'),
    }),
);

export const openOutbox = outbox({ flows: [send, order], owner: '' });
// #endregion

/** After a reload an action may be repeated, so each note has a key. */
export const receipts = createSlice({
  name: 'receipts',
  initialState: {} as Record<string, string>,
  reducers: {},
  extraReducers: (builder) => {
    builder
      .addCase(noted, (notes, { payload }) => void (notes[payload.key] = payload.text))
      .addCase(send.success, (notes, { meta }) => void (notes[meta.jobId] = `Sent ${meta.arg}`))
      .addCase(order.success, (notes, { meta }) => void (notes[meta.jobId] = `Ordered ${meta.arg}`))
      .addCase(order.abort, (notes, { meta }) => void (notes[meta.jobId] = 'Cancelled the order'));
  },
});

function describe({ flow, phase, stage, reason, error, isCancelled }: JobSummary) {
  if (reason === 'held') return `refused. ${(error as Error).message}`;
  if (isCancelled) return 'rolling back';
  return flow === 'order' ? `${phase} (${stage})` : phase;
}

const clip = (text: string) => (text.length > 60 ? `${text.slice(0, 60)}…` : text);

function JobLine({ job }: { job: JobSummary }) {
  const dispatch = useAppDispatch();
  // A refused message stays stored while it is edited.
  const [draft, setDraft] = useDraft(job.id);
  const text = String(job.arg);

  async function resend(event: FormEvent) {
    event.preventDefault();
    if (await dispatch(retryJob(job.id, { arg: draft }))) setDraft(null);
  }
  async function cancel() {
    setDraft(null);
    if (await dispatch(cancelJob(job.id, { ifUnsent: true }))) return;
    // An order is rolled back. A message has no undo, so only a refusal shows that it did not arrive.
    const isUnclear = job.flow === send.typePrefix && job.reason !== 'held';
    if ((await dispatch(cancelJob(job.id))) && isUnclear)
      dispatch(noted({ key: job.id, text: `Cancelled ${clip(text)}, but it may have been sent` }));
  }
  return (
    <li className={job.reason && 'refused'}>
      {clip(text)}: {describe(job)}
      {job.reason === 'held' && draft === null && (
        <button onClick={() => setDraft(text)}>Edit</button>
      )}
      <button onClick={cancel}>Cancel</button>
      {draft !== null && (
        <form className="row" onSubmit={resend}>
          <input
            aria-label="Corrected text"
            required
            autoFocus
            value={draft}
            onChange={(event) => setDraft(event.target.value)}
          />
          <button>Try again</button>
        </form>
      )}
    </li>
  );
}

export function Outbox() {
  const dispatch = useAppDispatch();
  const jobs = useAppSelector(selectPending);
  const notes = useAppSelector((state) => state.receipts);
  const [draft, setDraft] = useDraft('message');
  const text = draft ?? 'Hello';
  const [isOff, switchOff] = useSwitch('off');
  const isOrdering = jobs.some((job) => job.flow === 'order');

  const onSwitch = async (off: boolean) => {
    await switchOff(off);
    if (!off) dispatch(retryJobs());
  };
  const onSubmit = (event: FormEvent) => {
    event.preventDefault();
    setDraft('');
    dispatch(send.enqueue(text)).catch(() => setDraft(text));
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
          onChange={(event) => setDraft(event.target.value)}
        />
        <button className="main">Send</button>
        <button
          type="button"
          aria-disabled={isOrdering}
          onClick={() => isOrdering || dispatch(order('a ticket'))}
        >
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
        {jobs.map((job) => (
          <JobLine key={job.id} job={job} />
        ))}
      </ol>
      <ol aria-label="Done">
        {Object.entries(notes).map(([key, note]) => (
          <li key={key}>{note}</li>
        ))}
      </ol>
    </Card>
  );
}
