import { DEV } from '../../core/input/mode.js';
import type { OutboxHost, StuckReason } from './contracts.js';
import { OutboxJob } from './job.js';

// The jobs that an opening has found stuck. No tab keeps their locks, so each lists them for itself.

export class StuckJobs {
  /** The `order` of each. */
  private listed = new Map<string, number>();
  private reported = new Set<string>();

  constructor(private host: OutboxHost) {}

  has(id: string): boolean {
    return this.listed.has(id);
  }

  add(job: OutboxJob, reason: StuckReason): void {
    const { id, record } = job;
    this.listed.set(id, record.order);
    job.list(reason);
    if (this.reported.has(id)) return;
    this.reported.add(id);
    const error = new Error(
      `redux-orchestra: the job ${id} of "${record.flow}" is stuck: ${reason}.${DEV ? ' It is kept. See selectJobs, retryJob and discardJob.' : ''}`,
    );
    this.host.report(Object.assign(error, { jobId: id, reason, cause: record.stuck?.error }));
  }

  /** Forgets that a job is stuck. With `isKept` it stays on the list, since this store now has it. */
  delete(id: string, isKept?: boolean): void {
    const order = this.listed.get(id);
    if (this.listed.delete(id) && !isKept) this.host.list(id, order!);
  }

  clear(): void {
    this.listed.forEach((_, id) => this.delete(id));
  }
}
