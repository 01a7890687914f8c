import { copyOf, isSameData } from '../format/copyData.js';
import type { IdOutcome } from '../format/encoding.js';
import { replaceIds, type ServerIds, unchanged } from '../format/localIds.js';
import type { JobRecord } from '../format/record.js';
import type { IdOutcomes } from '../ids/idOutcomes.js';
import type { JobSummary, ListUpdate, OutboxHost, Place, Row } from '../model/contracts.js';
import { byOrder, type Job } from '../model/job.js';
import type { JobTable } from '../model/jobTable.js';
import { argOf, isUndoing, localIdsOf, openIndexOf } from '../model/rules.js';
import type { Tries } from '../schedule/tries.js';
import type { Page } from '../tabs/page.js';

// What the app gets to see of the jobs. It is always a copy, so that the app cannot change a job. The
// store's list is only sent what has changed.

export function mayBeSent({ record: { stages, group }, holder }: Job): boolean {
  // A stage with a new key has been sent under another, unless the key is that of a new group.
  const isFirstKey = (stages[0]?.round ?? 0) <= (group ? 1 : 0);
  const isUnsent = stages.length === 1 && isFirstKey && !!holder.work?.tries.isUnsent;
  return stages.length > 0 && !(isUnsent && stages[0].state === 'begun');
}

function phaseOf(record: JobRecord, tries: Tries | undefined): JobSummary['phase'] {
  if (!tries?.count) return 'waiting';
  if (isUndoing(record)) return 'undoing';
  return tries.failure ? 'retrying' : 'running';
}

/** The jobs of a group share one copy, which may be large. */
const mergedArgs = /* @__PURE__ */ new WeakMap<object, unknown>();

function mergedArgOf(group: NonNullable<JobRecord['group']>): unknown {
  if (!mergedArgs.has(group)) mergedArgs.set(group, copyOf(group.arg));
  return mergedArgs.get(group);
}

/** A merged job has its own id and argument, and all else from the `head` of its group. */
function summaryOf(job: Job, head: Job, toPlain: (error: unknown) => unknown): JobSummary {
  const { record, stored, holder, stuck: reason } = head;
  const { stages, stuck, held, group } = record;
  const { needs } = job.record;
  const tries = holder.work?.tries;
  const stage =
    stages[openIndexOf(record)] ?? job.flow?.stages[stages.length] ?? stages[stages.length - 1];
  const summary: JobSummary = copyOf({
    id: job.id,
    flow: job.record.flow,
    arg: argOf(job.record),
    phase: reason ? 'stuck' : phaseOf(record, tries),
    stage: stage?.name ?? '',
    attempt: tries?.count ?? 0,
    error: (stuck ?? held)?.error ?? (tries?.failure && toPlain(tries.failure.error)),
    reason,
    mayBeSent: mayBeSent(head),
    isCancelled: !!stored?.cancelled,
    needs: needs && Array.from(new Set(Object.values(needs))),
  });
  if (group) summary.mergedArg = mergedArgOf(group);
  return summary;
}

const placeOf = ({ job, order }: Row): Place => ({ id: job.id, order });

export const rowWithIds = (row: Row, ids: ServerIds): Row => ({
  ...row,
  job: { ...row.job, arg: replaceIds(row.job.arg, ids) },
});

export class JobList {
  /** `rows` is what the store has. It outlasts the page's absence, so that the list does not flicker. */
  constructor(
    private rows: Map<string, Row>,
    private jobs: JobTable,
    private host: OutboxHost,
    private page: Page,
    /** It is given if the list is to have what has become of local ids. */
    private idOutcomes?: IdOutcomes,
  ) {}

  has({ id }: Job): boolean {
    return this.rows.has(id);
  }

  summaryOf(job: Job): JobSummary {
    return summaryOf(job, this.jobs.heads.get(job.id) ?? job, this.host.toPlain);
  }

  /** Brings these jobs up to date. */
  show(jobs: Job[]): void {
    if (this.isInUse) this.put(this.rowsOf(jobs));
  }

  /** Lists the jobs of the table, and no others. */
  showAll(): void {
    if (!this.isInUse) return;
    const rows = this.rowsOf(Array.from(this.jobs.all.values()).sort(byOrder));
    const ids = new Set(rows.map(({ job }) => job.id));
    const others = Array.from(this.rows.keys()).filter((id) => !ids.has(id));
    this.put(
      rows,
      others.flatMap((id) => this.take(id)),
    );
  }

  /** Gives the update for a new job's start action to carry. */
  onStart(job: Job): ListUpdate | undefined {
    if (!this.host.hasList()) return undefined;
    const [row] = this.rowsOf([job]);
    const { arg, ...summary } = row.job;
    this.rows.set(job.id, row);
    return { start: { ...row, job: summary as JobSummary } };
  }

  /** Gives the update for a job's end action to carry. The `dependents` get the server's id. */
  onEnd(
    jobId: string,
    idOutcome: IdOutcome | undefined,
    dependents: Job[],
  ): ListUpdate | undefined {
    const remove = this.take(jobId);
    const news = this.takeNewIds();
    const rows = dependents.flatMap(({ id }) => this.rows.get(id) ?? []);
    if (idOutcome?.serverId === undefined || !rows.length)
      return remove.length || news ? { remove, ...news } : undefined;

    const { id, serverId } = idOutcome;
    const held = dependents.flatMap(({ record }) => localIdsOf(record));
    const ids = { ...unchanged(held.filter((other) => other.includes(id))), [id]: serverId };
    for (const row of rows) this.rows.set(row.job.id, rowWithIds(row, ids));
    return { remove, ...news, replace: { ids, in: rows.map(placeOf) } };
  }

  setOpen(): void {
    if (this.isInUse) this.host.updateList({ isOpen: true, ...this.takeAllIds() });
  }

  /** Puts the whole list into a state that has lost it. */
  restore(): void {
    if (this.host.hasList())
      this.host.updateList({
        reset: true,
        put: Array.from(this.rows.values()),
        isOpen: true,
        ...this.takeAllIds(),
      });
  }

  /** The page has been left, so its jobs are only pending until it comes back. */
  suspend(): void {
    const suspended = ({ job, ...row }: Row): Row => {
      const { error, ...rest } = job;
      const waiting = job.reason ? job : { ...rest, phase: 'waiting' as const, attempt: 0 };
      return { ...row, job: waiting, isPendingOnly: true };
    };
    if (this.host.hasList()) this.put(Array.from(this.rows.values(), suspended));
  }

  /** It removes only its own rows, since the next outbox may have listed new jobs by then. */
  async close(): Promise<void> {
    // An outbox closes in the middle of an abort, which is no time for an action.
    await undefined;
    const remove = Array.from(this.rows.values(), placeOf);
    this.rows.clear();
    if (this.host.hasList()) this.host.updateList({ remove, isOpen: false });
  }

  private takeAllIds(): ListUpdate | undefined {
    if (!this.idOutcomes) return undefined;
    const all = this.idOutcomes.values();
    const pairs = all.flatMap(({ id, serverId }) =>
      serverId === undefined ? [] : [[id, serverId]],
    );
    this.idOutcomes.news = {};
    const lostIds = all.flatMap(({ id, outcome }) => (outcome === 'success' ? [] : id));
    return { ids: Object.fromEntries(pairs), lostIds };
  }

  private takeNewIds(): ListUpdate | undefined {
    const ids = this.idOutcomes?.news;
    if (!ids || !Object.keys(ids).length) return undefined;
    this.idOutcomes!.news = {};
    return { ids };
  }

  private get isInUse(): boolean {
    return this.page.state === 'active' && this.host.hasList();
  }

  private rowsOf(jobs: Job[]): Row[] {
    return jobs
      .filter(({ end }) => !end)
      .map((job) => ({
        order: job.record.order,
        job: this.summaryOf(job),
        version: job.record.version,
        isPendingOnly: !job.stuck && !(job.holder.work && job.stored),
      }));
  }

  private put(rows: Row[], remove: Place[] = []): void {
    const put = rows.filter((row) => !isSameData(row, this.rows.get(row.job.id)));
    for (const row of put) {
      // A new job is listed before it has its final `order`.
      if (this.rows.get(row.job.id)?.order !== row.order) remove.push(...this.take(row.job.id));
      this.rows.set(row.job.id, row);
    }
    if (put.length || remove.length) this.host.updateList({ remove, put, ...this.takeNewIds() });
  }

  private take(id: string): Place[] {
    const row = this.rows.get(id);
    this.rows.delete(id);
    return row ? [placeOf(row)] : [];
  }
}
