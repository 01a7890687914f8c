// One owner's writes, as this store knows them: those in the outbox, and those that have succeeded.
import { MOST_SAVED } from './answerStore.js';
import { isHeld, type Job, type Saved, type Unsent, unsentAmong } from './changes.js';
import type { Declaration, Query } from './declaration.js';
import { isGone } from './failures.js';
import { ourIdsIn, resolveId } from './localIds.js';
import { IdSet, idsIn, isLocalId, isSameData, type Root, selectIsOutboxOpen } from './outbox.js';
import {
  selectJobs,
  selectLostIds,
  selectPending,
  selectServerIds,
  type ServerIds,
} from './outbox.js';
import type { Change } from './overlay.js';
import type { Result } from './toolkit.js';

/** A mutation that still waits for the first try of its write. */
export interface Caller {
  isTrying?: boolean;
  /** The server has refused the write, so its job is about to be removed. */
  isRefused?: boolean;
  /** Gives what the server has answered, or throws as the endpoint's own code has. */
  result?(): Result;
}

/** `local` names a row that the server does not have yet, and `gone` one that it will not have. */
export type Standing = 'local' | 'gone' | undefined;

const isSameWrite = (a: Unsent, b: Unsent): boolean =>
  a === b ||
  (a.job.id === b.job.id && a.job.reason === b.job.reason && isSameData(a.job.arg, b.job.arg));

export class WriteLog {
  /** These two stay as they were while the outbox is closed, as after `cancelAll`. */
  unsent: Unsent[] = [];
  ids: ServerIds = {};
  /** Oldest first. */
  saved: Saved[] = [];
  /** The unsent changes that the cache shows. */
  shown: Change[] = [];
  /** It rises whenever one of those changes. */
  revision = 0;
  /** By the `id` of their jobs' arguments. The cache does not show their writes yet. */
  readonly callers = new Map<number, Caller>();
  private taken = { shown: this.shown, saved: this.saved, ids: this.ids };
  private list: unknown = undefined;
  private byCall = new Map<number, Unsent>();
  private ownJobIds = new Set<string>();
  /** The calls whose writes stand behind one that nobody here waits for. */
  private behindQueued = new Set<number>();
  private comingIds = new IdSet();
  /** The local ids of all creates that this store has known of. */
  private seenIds = new Set<string>();

  constructor(private declaration: Declaration) {}

  read(state: Root): void {
    if (state.outbox === this.list || !selectIsOutboxOpen(state)) return;
    const { unsent, ids } = this;
    this.list = state.outbox;
    this.unsent = unsentAmong(selectPending(state), this.declaration);
    this.ids = selectServerIds(state);
    this.byCall = new Map(this.unsent.map((one) => [one.job.arg.id, one]));
    this.ownJobIds = new Set(selectJobs(state).map(({ id }) => id));
    // Most changes of the list are only of a job's phase.
    const isSame =
      unsent.length === this.unsent.length &&
      this.unsent.every((one, index) => isSameWrite(one, unsent[index]));
    if (ids !== this.ids) for (const id of selectLostIds(state)) this.seenIds.add(id);
    if (!isSame || ids !== this.ids) this.update();
  }

  /** The caller waits no longer, so its write is shown from now on, if it is still there. */
  release(callId: number): void {
    if (this.callers.delete(callId)) this.update();
  }

  addSaved(more: Saved[]): void {
    const byJob = new Map(more.concat(this.saved).map((one) => [one.jobId, one]));
    // The stored log is trimmed only now and then, and the answers that it serves with it.
    this.saved = Array.from(byJob.values())
      .sort((a, b) => a.at - b.at)
      .slice(-2 * MOST_SAVED);
    this.update();
  }

  /** The changes since the last call. It gives `undefined` if more has happened than that some were added. */
  takeAdded(): Change[] | undefined {
    const { shown, saved, ids, taken } = this;
    if (shown === taken.shown && saved === taken.saved && ids === taken.ids) return [];
    this.taken = { shown, saved, ids };
    if (ids !== taken.ids || taken.shown.some((change, index) => change !== shown[index]))
      return undefined;
    const known = new Set(taken.saved);
    return [...saved.filter((one) => !known.has(one)), ...shown.slice(taken.shown.length)];
  }

  /** The write of a call in this store, once it is stored. */
  storedWriteOf(callId: number): Unsent | undefined {
    const unsent = this.byCall.get(callId);
    return unsent && this.isOwn(unsent) ? unsent : undefined;
  }

  /** Whether this store works on it, or has found it stuck. */
  isOwn({ job }: Unsent): boolean {
    return this.ownJobIds.has(job.id);
  }

  hasCaller({ job }: Unsent): boolean {
    return this.callers.has(job.arg.id);
  }

  isBehindQueued(callId: number): boolean {
    return this.behindQueued.has(callId);
  }

  /** The write whose turn it is. */
  get next(): Unsent | undefined {
    return this.unsent.find(({ job }) => !job.reason);
  }

  /** Whether this is the local id of a create that is still in the outbox. */
  isComing(id: string): boolean {
    return idsIn(id, [this.comingIds])[0] === id;
  }

  resolveId = (id: unknown): string => resolveId(id, this.ids);

  /** Whether the server can know of all that an argument names. It throws what the app's `one` callback does. */
  standingOf(arg: unknown, query?: Query): Standing {
    const one = query?.views.find(({ idOf }) => idOf);
    const id = one && this.resolveId(one.idOf!(arg));
    const removes = (change: Change): boolean =>
      change.op === 'remove' && change.kind === one!.kind.name && change.id === id;
    if (one && this.shown.some(removes)) return 'gone';
    const coming = this.comingIds.size ? idsIn(arg, [this.comingIds]) : [];
    const isLost = (localId: string): boolean =>
      this.seenIds.has(localId) && !(localId in this.ids) && !coming.includes(localId);
    if (ourIdsIn(arg).some(isLost)) return 'gone';
    return coming.length ? 'local' : undefined;
  }

  /** Whether one of the user's writes has removed this row from the server. */
  hasRemoved(kind: string, id: string): boolean {
    return this.saved.some((one) => one.op === 'remove' && one.kind === kind && one.id === id);
  }

  /** A held remove does not take effect. A held edit stays in view, also if someone else has removed its row. */
  private show(change: Change, job: Job): void {
    if (!isHeld(job)) this.shown.push(change);
    else if (change.op !== 'remove') {
      const isOrphan = isGone(job.error) && !this.hasRemoved(change.kind, change.id);
      this.shown.push(isOrphan ? { ...change, isOrphan } : change);
    }
  }

  private update(): void {
    this.revision++;
    this.shown = [];
    this.behindQueued.clear();
    this.comingIds = new IdSet();
    let hasQueued = false;
    for (const unsent of this.unsent) {
      const { job, change } = unsent;
      const hasCaller = this.hasCaller(unsent);
      if (hasQueued && hasCaller) this.behindQueued.add(job.arg.id);
      hasQueued ||= !hasCaller && !job.reason;
      if (!change) continue;
      if (!hasCaller) this.show(change, job);
      if (change.op !== 'create' || !isLocalId(change.id) || change.id in this.ids) continue;
      this.comingIds.add(change.id);
      this.seenIds.add(change.id);
    }
  }
}
