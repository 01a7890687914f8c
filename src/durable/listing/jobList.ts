import { isSameData } from '../format/copyData.js';
import { replaceIds, type ServerIds } from '../format/localIds.js';
import type { ListUpdate, OutboxHost, Place, Row } from '../model/contracts.js';

// Remembers what an outbox has put into the store's list of jobs, and sends only what has changed.
// It outlasts an opening, so that the list does not flicker when a page comes back.

const placeOf = ({ job, order }: Row): Place => ({ id: job.id, order });

export const rowWithIds = (row: Row, ids: ServerIds): Row => ({
  ...row,
  job: { ...row.job, arg: replaceIds(row.job.arg, ids) },
});

export class JobList {
  private rows = new Map<string, Row>();
  private isOpen = false;
  private isClosed = false;

  constructor(private host: OutboxHost) {}

  /** If not, there is no need to make rows. */
  get isInUse(): boolean {
    return !this.isClosed && this.host.hasList();
  }

  has(id: string): boolean {
    return this.rows.has(id);
  }

  /** With `isAll`, these are all the jobs that there are. */
  show(rows: Row[], isAll?: boolean): void {
    const remove: Place[] = [];
    if (isAll) {
      const ids = new Set(rows.map(({ job }) => job.id));
      for (const id of Array.from(this.rows.keys()))
        if (!ids.has(id)) remove.push(...this.take(id));
    }
    const put = rows.filter((row) => !isSameData(row, this.rows.get(row.job.id)));
    for (const row of put) {
      // A new job is listed before it has its final `order`.
      if (this.rows.get(row.job.id)?.order !== row.order) remove.push(...this.take(row.job.id));
      this.rows.set(row.job.id, row);
    }
    if (put.length || remove.length) this.host.updateList({ remove, put });
  }

  /** Gives the update for a new job's start action to carry. */
  onStart(row: Row): ListUpdate {
    const { arg, ...job } = row.job;
    this.rows.set(job.id, row);
    return { start: { ...row, job: job as Row['job'] } };
  }

  /** Gives the update for a job's end action to carry. `ids` replace local ones in the `dependents`. */
  onEnd(id: string, ids?: ServerIds, dependents: { id: string }[] = []): ListUpdate | undefined {
    if (this.isClosed) return undefined;
    const remove = this.take(id);
    const rows = ids ? dependents.flatMap((other) => this.rows.get(other.id) ?? []) : [];
    for (const row of rows) this.rows.set(row.job.id, rowWithIds(row, ids!));
    if (rows.length) return { remove, replace: { ids: ids!, in: rows.map(placeOf) } };
    return remove.length ? { remove } : undefined;
  }

  setOpen(): void {
    this.isOpen = this.isInUse;
    if (this.isOpen) this.host.updateList({ isOpen: true });
  }

  /** Puts the whole list into a state that has lost it. */
  restore(): void {
    if (this.isOpen && this.isInUse)
      this.host.updateList({ reset: true, put: Array.from(this.rows.values()), isOpen: true });
  }

  /** The page has been left, so its jobs are only pending until it comes back. */
  suspend(): void {
    const suspended = ({ job, ...row }: Row): Row => {
      const { error, ...rest } = job;
      const waiting = job.reason ? job : { ...rest, phase: 'waiting' as const, attempt: 0 };
      return { ...row, job: waiting, isPendingOnly: true };
    };
    if (this.isInUse) this.show(Array.from(this.rows.values(), suspended));
  }

  /** It removes only its own rows, since the next outbox may have listed new jobs by then. */
  async close(): Promise<void> {
    this.isClosed = true;
    // An outbox closes in the middle of an abort, which is no time for an action.
    await undefined;
    const remove = Array.from(this.rows.values(), placeOf);
    this.rows.clear();
    if (this.host.hasList()) this.host.updateList({ remove, isOpen: false });
  }

  private take(id: string): Place[] {
    const row = this.rows.get(id);
    this.rows.delete(id);
    return row ? [placeOf(row)] : [];
  }
}
