import { refuse } from '../../core/input/checks.js';
import { type Fields, hasOwn } from '../../core/input/values.js';
import { copyOf } from '../format/copyData.js';
import type { IdOutcome } from '../format/encoding.js';
import { idsIn, unchanged } from '../format/localIds.js';
import type { JobRecord } from '../format/record.js';
import type { Job } from '../model/job.js';
import type { JobTable } from '../model/jobTable.js';
import { argOf } from '../model/rules.js';
import type { IdOutcomes } from './idOutcomes.js';

// A job needs a local id if its argument holds it, and an older job creates it. This works out a job's
// needs, says whether they are met, and gives the job the server's ids.

/** An id that will not come, since its creator has failed, or has been cancelled or discarded. */
export type LostId = Pick<IdOutcome, 'id' | 'outcome' | 'error'>;

export type NeedsState = 'met' | 'waiting' | 'blocked' | LostId;

/** In a chain of jobs that each need the one before, an error names so many causes at most. */
const MOST_CAUSES = 10;

const openNeedsOf = ({ needs = {}, ids = {} }: JobRecord): string[] =>
  Object.keys(needs).filter((id) => !hasOwn(ids, id));

function shortened(cause: unknown): unknown {
  let root = cause;
  let depth = 0;
  for (; Object(root).name === 'DependencyError'; depth++) root = (root as Fields).cause;
  return depth < MOST_CAUSES ? cause : { ...(cause as Fields), cause: root };
}

/** Ends a job for want of an id. */
export function withLostId(record: JobRecord, { id, outcome, error }: LostId): JobRecord {
  if (outcome !== 'error') return { ...record, outcome: 'abort' };
  const message = `redux-orchestra: ${record.flow} needs the id ${id}, but the job that creates it has failed.`;
  const cause = shortened(error);
  return { ...record, outcome, error: { name: 'DependencyError', message, id, cause } };
}

export class Needs {
  constructor(
    private jobs: JobTable,
    private outcomes: IdOutcomes,
    private report: (error: unknown) => void,
  ) {}

  /** Brings the needs and the ids of a job up to date with all that this tab knows. */
  refresh(job: Job): void {
    const { id, record, flow } = job;
    if (!record.needs && !this.jobs.createdIds.size && !this.outcomes.ids.size) return;
    // A job has begun and still needs an id only after `retryJob` has given it a new argument.
    if (record.stages.length) this.jobs.update(job, this.withIds(record, flow));
    else this.jobs.amend(job, this.withIds(this.withNeeds(id, record), flow));
  }

  /** Works out the needs of a held job's new argument. It throws for an id of a younger job. */
  forNewArg({ id: jobId, flow }: Job, { needs, ...record }: JobRecord): JobRecord {
    for (const id of this.knownIdsIn(record)) {
      const isYounger = ({ record: { order } }: Job): boolean => order > record.order;
      if (id === record.creates || !this.jobs.creators.get(id).some(isYounger)) continue;
      const fix = 'A job can only wait for older ones. Discard this job, and make a new one.';
      refuse('retryJob: options.arg', 'free of ids that a younger job creates', id, fix);
    }
    return this.withIds(this.withNeeds(jobId, record), flow);
  }

  stateOf(record: JobRecord): NeedsState {
    let state: NeedsState = 'met';
    if (!record.needs || record.outcome) return state;
    for (const id of openNeedsOf(record)) {
      const creator = this.liveCreatorOf(record, id);
      const outcome = creator ? undefined : (this.outcomes.get(id) ?? { id, outcome: 'abort' });
      if (outcome?.outcome === 'error' || outcome?.outcome === 'abort') return outcome;
      if (creator?.stuck || outcome?.outcome === 'unreadable') state = 'blocked';
      else if (state === 'met') state = 'waiting';
    }
    return state;
  }

  private liveCreatorOf({ needs }: JobRecord, id: string): Job | undefined {
    const creator = this.jobs.all.get(needs![id]);
    return creator?.end ? undefined : creator;
  }

  private withNeeds(jobId: string, record: JobRecord): JobRecord {
    let next = record;
    if (record.creates && this.isCreatedElsewhere(record.creates, jobId, record.order))
      next = { ...next, creates: undefined };
    const known = this.knownIdsIn(record);
    const found = known.flatMap((id) => {
      const job = id === next.creates ? undefined : this.creatorFor(id, record.order);
      return job === undefined || job === record.needs?.[id] ? [] : [[id, job]];
    });
    if (!found.length) return next;
    const needs = { ...next.needs, ...Object.fromEntries(found) };
    const holdsNeed = (id: string): boolean =>
      id !== next.creates &&
      !hasOwn(needs, id) &&
      Object.keys(needs).some((need) => id.includes(need));
    const kept = known.filter(holdsNeed);
    return { ...next, needs, ...(kept.length && { ids: { ...unchanged(kept), ...next.ids } }) };
  }

  private knownIdsIn({ arg }: JobRecord): string[] {
    return Array.from(new Set(idsIn(arg, [this.jobs.createdIds, this.outcomes.ids])));
  }

  /** If so, the job only needs the id, as when one flow both creates and updates. */
  private isCreatedElsewhere(id: string, jobId: string, order: number): boolean {
    const known = this.outcomes.get(id);
    return (
      !!this.pendingCreatorOf(id, order) || (known?.outcome === 'success' && known.job !== jobId)
    );
  }

  /** The job whose outcome decides about this id, for a job with this `order`. */
  private creatorFor(id: string, order: number): string | undefined {
    const pending = this.pendingCreatorOf(id, order);
    if (pending) return pending.id;
    // An id that the server knows as it is binds nobody once its creator has ended.
    const known = this.outcomes.get(id);
    const binds = known?.isLocalOnly && (known.outcome === 'success' || known.order < order);
    return binds ? known.job : undefined;
  }

  /** A creator whose id has an outcome already has ended before a crash, and is only being removed. */
  private pendingCreatorOf(id: string, before: number): Job | undefined {
    const after = this.outcomes.get(id)?.order ?? -1;
    return this.jobs.creators
      .get(id)
      .find(({ record: { order } }) => order > after && order < before);
  }

  /** Adds the ids whose creators have succeeded, and asks for the job's queue again. */
  private withIds(record: JobRecord, flow: Job['flow']): JobRecord {
    if (!record.needs) return record;
    const found = openNeedsOf(record).flatMap((id) => {
      const known = this.liveCreatorOf(record, id) ? undefined : this.outcomes.get(id);
      return known?.outcome === 'success' ? [[id, known.serverId ?? id]] : [];
    });
    if (!found.length) return record;
    const next = { ...record, ids: { ...record.ids, ...Object.fromEntries(found) } };
    try {
      if (flow) next.queue = flow.queue(copyOf(argOf(next)));
    } catch (error) {
      this.report(error);
    }
    return next;
  }
}
