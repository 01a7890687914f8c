// What a named mutation does: it makes a job, and waits for the first try, or until the write is queued.
import { settled } from '../builders/compose/settled.js';
import { toPlainError } from '../flows/toPlainError.js';
import { changeOf, type JobArg, toJson } from './changes.js';
import { flowNameOf, type Write } from './declaration.js';
import { createLocalId, withServerIds } from './localIds.js';
import { isFull } from './outbox.js';
import type { Row } from './overlay.js';
import type { Session } from './session.js';
import type { Result } from './toolkit.js';
import type { Caller } from './writeLog.js';

/** How the job's run has ended. It has no `status` if that was aborted, as by `cancelAll`. */
type End = { status?: 'fulfilled' | 'rejected'; reason?: Error & { transformed?: unknown } };

/** The row as the cache shows it, and as the writes whose callers still wait will leave it. */
function rowBefore({ log, overlay }: Session, kind: string, id: string): Row | undefined {
  const rows = overlay.findRows(kind, id);
  if (!rows.length) return undefined;
  for (const one of log.unsent)
    if (log.hasCaller(one) && one.change?.kind === kind && one.change.id === id)
      rows.push(one.change.row);
  return Object.assign({}, ...rows);
}

/** A local id in the old row would make the job wait for that id, and end with it. */
function withoutLocalIds(row: Row, { log }: Session): Row | undefined {
  try {
    return toJson(row, (value) => typeof value !== 'object' && log.isComing(String(value)));
  } catch {
    return undefined;
  }
}

function isQueued(id: number, caller: Caller, session: Session): boolean {
  const { reason, phase, attempt = 0 } = session.log.storedWriteOf(id)?.job ?? {};
  if (reason || phase === 'retrying' || attempt > 1) return true;
  return !caller.isTrying && (session.isPaused() || session.log.isBehindQueued(id));
}

/** Makes the job, and waits until it has ended or is queued. `wasStored` says whether it got that far. */
async function runJob(
  session: Session,
  write: Write,
  job: JobArg,
  caller: Caller,
  signal: AbortSignal,
): Promise<End & { wasStored: boolean }> {
  const { log, waits, store } = session;
  const release = (): void => {
    log.release(job.id);
    session.update();
  };
  log.callers.set(job.id, caller);
  signal.addEventListener('abort', release);
  session.open();
  const { flow } = session.flows.get(flowNameOf(session.declaration.api, write.endpoint.name))!;
  let end: End | undefined;
  // `settled` keeps a refusal from `onError`, since the caller gets it.
  const ended = (store.dispatch(settled([flow(job)])) as Promise<End[]>)
    .catch(() => [{}])
    .then(([outcome]) => {
      end = outcome;
      waits.check();
    });
  await waits.until(() => end || log.storedWriteOf(job.id));
  const wasStored = !!log.storedWriteOf(job.id);
  await waits.until(() => end || isQueued(job.id, caller, session));
  if (caller.isRefused) await ended;
  release();
  return { ...end, wasStored };
}

/** Gives `undefined` for a write that cannot be stored and overtakes none, so that it may be sent as before. */
export async function mutate(
  session: Session,
  write: Write,
  arg: unknown,
  signal: AbortSignal,
  mayMakeRoom = true,
): Promise<Result | undefined> {
  const { log } = session;
  const job: JobArg = { arg, id: createLocalId(write.kind.index) };
  const change = changeOf(write, job, session.report);
  const before =
    change?.op === 'update' ? rowBefore(session, change.kind, log.resolveId(change.id)) : undefined;
  job.before = before && withoutLocalIds(before, session);
  const caller: Caller = {};
  const { status, reason, wasStored } = await runJob(session, write, job, caller, signal);

  if (status === 'fulfilled') {
    session.heldWrites.discardSuperseded(change);
    // The caller may read next, so this does not wait for the writes behind it.
    session.refetcher.invalidate();
  }
  if (caller.result && (caller.isRefused || status === 'fulfilled')) return caller.result();
  // A held job fails its run too, but is still there.
  if (reason && reason.name !== 'AbortError' && !log.storedWriteOf(job.id)?.job.reason) {
    if (wasStored || reason.name === 'DependencyError')
      return {
        error: Object(reason.cause).transformed ?? reason.transformed ?? toPlainError(reason),
      };
    if (isFull(reason) && mayMakeRoom) {
      await session.answers.deleteAnswers();
      return mutate(session, write, arg, signal, false);
    }
    if (log.unsent.length) throw reason;
    return undefined;
  }
  if (write.op === 'remove') return { data: null };
  const row = { ...before, ...changeOf(write, { ...job, arg: withServerIds(arg, log.ids) })?.row };
  return { data: write.at ? { [write.at]: row } : row };
}
