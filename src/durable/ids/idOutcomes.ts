import { ignore } from '../../core/input/values.js';
import type { IdOutcome } from '../format/encoding.js';
import { IdSet } from '../format/idSet.js';
import type { ServerIds } from '../format/localIds.js';
import type { JobOutcome, JobRecord } from '../format/record.js';
import type { Job } from '../model/job.js';
import type { JobTable } from '../model/jobTable.js';
import type { IdStore } from '../storage/idStore.js';

// What has become of the local ids whose creators have ended. It serves the jobs that are made later.

/** So many of the newest are kept, besides those that a job needs. */
const KEPT = 1000;

/** `ending` is the record that has the job's outcome: its own, or that of its group's head. */
export function idOutcomeOf(
  { id: job, record: { creates: id, order }, flow }: Pick<Job, 'id' | 'record' | 'flow'>,
  ending: JobRecord,
): IdOutcome | undefined {
  if (!id) return undefined;
  const outcome: JobOutcome = ending.outcome ?? 'abort';
  if (outcome !== 'success') {
    const error = outcome === 'error' ? ending.error : undefined;
    return { id, job, order, outcome, isLocalOnly: !!flow?.serverId, error };
  }
  const serverId = ending.assigned?.[job];
  return { id, job, order, outcome, isLocalOnly: serverId !== undefined, serverId };
}

export class IdOutcomes {
  readonly ids = new IdSet();
  /** While it is set, it gets each server id that becomes known. */
  news: ServerIds | undefined = undefined;
  private sizeToTrimAt = KEPT;

  /** `all` has what the page has learnt before it was last frozen or left, oldest first, and is added to. */
  constructor(
    private all: Map<string, IdOutcome>,
    private store: IdStore,
    private jobs: JobTable,
  ) {
    all.forEach(({ id, order }) => {
      this.ids.add(id);
      jobs.noteOrder(order);
    });
  }

  values(): IdOutcome[] {
    return Array.from(this.all.values());
  }

  get(id: string): IdOutcome | undefined {
    return this.all.get(id);
  }

  /** After a crash a creator ends once more. By then, a younger job may have created its id anew. */
  isOutdated({ id, job, order, outcome }: IdOutcome): boolean {
    const known = this.all.get(id);
    if (!known || known.job === job) return false;
    return known.outcome === 'success' || (outcome !== 'success' && known.order > order);
  }

  learn(outcome: IdOutcome): void {
    if (this.isOutdated(outcome)) return;
    this.all.set(outcome.id, outcome);
    this.ids.add(outcome.id);
    if (this.news && outcome.serverId !== undefined) this.news[outcome.id] = outcome.serverId;
    this.jobs.noteOrder(outcome.order);
  }

  /** Reads these ids, or all that are stored. A success is final, so it is not read again. */
  async load(ids?: string[]): Promise<void> {
    const due = (ids ?? (await this.store.ids())).filter(
      (id) => this.all.get(id)?.outcome !== 'success',
    );
    const outcomes = due.length ? await this.store.read(due) : [];
    outcomes.sort((a, b) => a.order - b.order).forEach((outcome) => this.learn(outcome));
  }

  write(outcomes: IdOutcome[]): Promise<unknown> {
    return this.store.write(outcomes);
  }

  /** Removes the oldest ids. What a failed removal leaves behind is removed after a reload. */
  trim(): void {
    if (this.all.size <= this.sizeToTrimAt) return;
    this.removeAllBut(KEPT).catch(ignore);
    // Where thousands are needed, going through them at every job's end would be quadratic.
    this.sizeToTrimAt = this.all.size + Math.floor((this.all.size - KEPT) / 10);
  }

  /** Removes all ids but the newest, and those that a job needs. */
  async removeAllBut(newest: number): Promise<void> {
    const ids: string[] = [];
    let older = this.all.size - newest;
    for (const { id, job } of this.all.values()) {
      if (older-- <= 0) break;
      if (!this.jobs.dependents.has(job)) ids.push(id);
    }
    for (const id of ids) {
      this.all.delete(id);
      this.ids.delete(id);
    }
    if (ids.length) await this.store.remove(ids);
  }
}
