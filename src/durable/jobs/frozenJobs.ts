import { isSameData } from '../format/copyData.js';
import type { JobHost } from '../model/contracts.js';
import type { Job, Work } from '../model/job.js';
import type { Tries } from '../schedule/tries.js';

// The jobs that a page had when it was frozen. Their callers go on waiting, and notice nothing if the
// page gets the jobs back.

export class FrozenJobs {
  private all = new Map<string, Work>();

  keep(work: Work): void {
    work.tries.onFreeze();
    this.all.set(work.job.id, work);
  }

  /** The tries only go on if no other tab has moved the job on meanwhile. */
  take({ id, record }: Job): { host: JobHost; tries?: Tries } | undefined {
    const work = this.all.get(id);
    if (!work) return undefined;
    this.all.delete(id);
    if (isSameData(work.job.record.stages, record.stages)) return work;
    work.tries.endWait();
    return { host: work.host };
  }

  /** The page is not going to get these back. */
  suspendAll(): void {
    this.all.forEach(({ job, host, tries }) => {
      this.all.delete(job.id);
      tries.endWait();
      host.end({ kind: 'suspend' }, job.record);
      host.release();
    });
  }
}
