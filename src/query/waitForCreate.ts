import type { Job } from './changes.js';
import type { Query } from './declaration.js';
import { endWaitOf, readError } from './outbox.js';
import type { Session } from './session.js';

/** A list waits so many ms for the try in flight, and as long for one more. */
const TRY_WAIT = 3000;

/**
 * A list's answer may have the row of a queued create whose own answer was lost, under an id that this
 * device does not know. It would show twice, so this gives the create one more try. It gives `lost` if
 * that is lost too, `open` if the create is undecided for another reason, and else `undefined`.
 */
export async function waitForCreate(
  { log, waits, store, isPaused }: Session,
  { views }: Query,
): Promise<'lost' | 'open' | undefined> {
  const create = log.next;
  const isListed = views.some(({ kind, idOf }) => !idOf && kind === create?.write.kind);
  // While its caller waits, the cache does not show the local row.
  if (create?.write.op !== 'create' || !isListed || log.hasCaller(create)) return undefined;
  if (isPaused() && create.job.phase !== 'running')
    return create.job.mayBeSent ? 'open' : undefined;

  const current = (): Job | undefined => [log.next?.job].find((job) => job?.id === create.job.id);
  if (!log.isOwn(create)) {
    // Another tab sends it, and all that this one hears of is its end.
    store.dispatch(endWaitOf(create.job.id));
    await waits.until(() => !current(), 2 * TRY_WAIT);
    return current() && 'lost';
  }

  const hasFailedAfter = (attempt: number, job = current()): boolean =>
    !job || (job.phase === 'retrying' && job.attempt > attempt);
  await waits.until(() => hasFailedAfter(0), TRY_WAIT);
  const failed = current();
  if (failed?.phase === 'retrying' && !readError(failed.error).retryAfter) {
    store.dispatch(endWaitOf(failed.id));
    await waits.until(() => hasFailedAfter(failed.attempt), TRY_WAIT);
  }
  const left = current();
  if (!left) return undefined;
  const isLost = left.error ? !readError(left.error).isAnswer : left.attempt > 1;
  return isLost && !isPaused() ? 'lost' : 'open';
}
