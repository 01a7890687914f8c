import { isSameData } from '../format/copyData.js';
import type { ActiveJob } from '../jobs/context.js';
import type { JobHost } from '../model/contracts.js';
import type { Entry } from '../model/inventory.js';
import type { Tries } from '../schedule/tries.js';

// The jobs that a page had when it was frozen. Their callers go on waiting, and notice nothing if the
// page gets the jobs back.

export class FrozenJobs {
  private all = new Map<string, ActiveJob>();

  keep(job: ActiveJob): void {
    job.tries.onFreeze();
    this.all.set(job.entry.id, job);
  }

  /** The tries only go on if no other tab has moved the job on meanwhile. */
  take({ id, record }: Entry): { host: JobHost; tries?: Tries } | undefined {
    const job = this.all.get(id);
    if (!job) return undefined;
    this.all.delete(id);
    if (isSameData(job.entry.record.stages, record.stages)) return job;
    job.tries.endWait();
    return { host: job.host };
  }

  /** The page is not going to get these back. */
  suspendAll(): void {
    this.all.forEach(({ host, tries }, id) => {
      this.all.delete(id);
      tries.endWait();
      host.end({ kind: 'suspend' });
      host.release();
    });
  }
}
