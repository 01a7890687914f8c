import type { IdOutcome } from '../format/encoding.js';
import type { IdOutcomes } from '../ids/idOutcomes.js';
import type { Needs } from '../ids/needs.js';
import { byOrder, type Job } from '../model/job.js';
import type { JobTable } from '../model/jobTable.js';

// Passes on what happens to a job: to its dependents, which need the id that it creates, and to the
// members of its group.

export class RelatedJobs {
  /** `readAgain` takes up a job that is nobody's, since it may no longer be stuck. */
  constructor(
    private jobs: JobTable,
    private needs: Needs,
    private idOutcomes: IdOutcomes,
    private readAgain: (id: string) => void,
  ) {}

  /** Makes them look again, after a job has got stuck, has been retried or has ended. */
  wake(job: Job): void {
    for (const { id, record, holder, stuck } of this.jobs.dependents.get(job.id)) {
      if (holder.work) holder.work.wake();
      else if (stuck === 'blocked' && this.needs.stateOf(record) !== 'blocked') this.readAgain(id);
    }
    for (const { id, holder, stuck } of this.jobs.membersOf(job)) {
      if (holder.work) holder.work.wake();
      else if (stuck && !job.stuck) this.readAgain(id);
    }
  }

  /** Hands the server's id to the dependents of a job that has ended. Gives those. */
  passOnEnd(job: Job, idOutcome: IdOutcome | undefined): Job[] {
    if (idOutcome) this.idOutcomes.learn(idOutcome);
    // Oldest first, since a job that moves to another queue is put in from the back.
    const dependents = this.jobs.dependents.get(job.id).sort(byOrder);
    for (const dependent of dependents) this.needs.refresh(dependent);
    this.wake(job);
    return dependents;
  }

  /** These stuck jobs and all that are stuck with them, so that a retry frees them in one move. */
  withAllStuck(stuckJobs: Job[]): Job[] {
    const all = new Set(stuckJobs);
    // A set visits what is added while it is being walked.
    all.forEach((job) => {
      const blocked = this.jobs.dependents.get(job.id).filter(({ stuck }) => stuck === 'blocked');
      for (const other of blocked.concat(this.jobs.membersOf(job))) all.add(other);
    });
    return Array.from(all);
  }
}
