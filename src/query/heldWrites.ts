import { discardJob } from './outbox.js';
import type { Change } from './overlay.js';
import type { Store } from './toolkit.js';
import type { WriteLog } from './writeLog.js';

/** A remove makes any write to its row needless, and edits do so for an edit whose fields they all set. */
function isSuperseded(held: Change, newer: Change[], idField: string): boolean {
  if (newer.some(({ op }) => op === 'remove')) return true;
  const fields = Object.keys(held.row).filter((field) => field !== idField);
  const isSet = (field: string): boolean => newer.some(({ row }) => field in row);
  return held.op === 'update' && fields.length > 0 && fields.every(isSet);
}

/** Discards the held writes that newer ones have made needless, once those are queued or have succeeded. */
export class HeldWrites {
  private discarded = new Set<string>();

  constructor(
    private log: WriteLog,
    private store: Store,
  ) {}

  /** `succeeded` is the change of a call that has just got its answer. */
  discardSuperseded(succeeded?: Change): void {
    const { log } = this;
    log.unsent.forEach(({ job, write, change }, index) => {
      if (job.reason !== 'held' || !change || this.discarded.has(job.id)) return;
      // Another tab's write may still have a caller there, and fail.
      const queued = log.unsent
        .slice(index + 1)
        .filter((one) => log.isOwn(one) && !log.hasCaller(one));
      const newer = [...queued.map((one) => one.change), succeeded].filter(
        (one): one is Change => one?.kind === change.kind && log.resolveId(one.id) === change.id,
      );
      if (!isSuperseded(change, newer, write.kind.idField)) return;
      this.discarded.add(job.id);
      const forget = (): unknown => this.discarded.delete(job.id);
      (this.store.dispatch(discardJob(job.id)) as Promise<unknown>).then(forget, forget);
    });
  }
}
