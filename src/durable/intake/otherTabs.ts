import { setTimer } from '../../builders/time/timer.js';
import type { IdOutcome } from '../format/encoding.js';
import { flowKeyOf } from '../format/keys.js';
import { noteEnd } from '../jobs/announce.js';
import type { Parts as AllParts } from '../jobs/parts.js';
import type { ListUpdate } from '../model/contracts.js';
import { byOrder, isElsewhere, type Job } from '../model/job.js';
import type { EndMessage } from '../model/messages.js';

// Follows the jobs of other tabs to their end. A tab learns of that twice, in either order: by the other
// tab's message, which has the result, and by finding that the record is gone.

/** How long a job that has vanished stays listed for the message, in ms. A tab that has crashed sends none. */
const MESSAGE_WAIT = 500;

type Parts = Pick<
  AllParts,
  | 'page'
  | 'settings'
  | 'host'
  | 'jobs'
  | 'queues'
  | 'locks'
  | 'list'
  | 'needs'
  | 'idOutcomes'
  | 'related'
  | 'reported'
>;

export class OtherTabs {
  constructor(private parts: Parts) {}

  /** A known job's record is no longer stored. */
  onVanished(job: Job): void {
    const { jobs, queues, locks, list, page } = this.parts;
    if (job.holder.name === 'vanished') return;
    if (page.state !== 'active') return jobs.handOver(job, { name: 'removed' });
    if (!locks.areShared || (job.end && !list.has(job))) return this.forget(job);
    // The jobs that need a creator's id have to be in their new queues before the turn passes on.
    if (!job.record.creates) queues.leave(job);
    const clearTimer = setTimer(MESSAGE_WAIT, () => this.forget(job));
    jobs.handOver(job, { name: 'vanished', clearTimer });
  }

  onEnded({ flow, version, outcome, result, jobs: ended }: EndMessage): void {
    const { parts } = this;
    const { jobs, queues, idOutcomes, host, page } = parts;
    const isAnnounced = outcome === 'success' && parts.settings.flows.has(flowKeyOf(flow, version));
    const hasIds = ended.some(({ idOutcome }) => idOutcome);
    for (const { id, arg, idOutcome } of ended) {
      const job = jobs.all.get(id);
      // With `work`, the other tab has closed before it could remove the job, and this one has taken it over.
      if (job?.holder.work || page.state !== 'active') continue;
      if (idOutcome) idOutcomes.learn(idOutcome);
      const update = job
        ? noteEnd(job, outcome, idOutcome, parts)
        : idOutcome && this.passOnId(idOutcome);
      if (isAnnounced) host.succeededElsewhere(flow, { id, arg }, result, update);
      else if (update) host.updateList(update);
      if (!job) continue;
      // In a full storage, a creator's record may stay for long, and must not hold up its queue.
      if (hasIds) queues.leave(job);
      if (job.holder.name === 'vanished') this.forget(job);
      else jobs.notify(job);
    }
    if (hasIds) idOutcomes.trim();
  }

  /** Learns at once of the ids that other tabs have got, where their message may still be on its way. */
  async catchUpOnIds(): Promise<void> {
    const { jobs, idOutcomes, related, list } = this.parts;
    const creators = jobs.creators
      .all()
      .filter((job) => isElsewhere(job) && jobs.dependents.has(job.id))
      .sort(byOrder);
    await idOutcomes.load(creators.map(({ record }) => record.creates!));
    for (const creator of creators) {
      const known = idOutcomes.get(creator.record.creates!);
      if (known?.job !== creator.id || known.outcome === 'unreadable') continue;
      jobs.noteEnd(creator, known.outcome);
      list.show(related.passOnEnd(creator, known));
    }
  }

  /** No message is heard any more. */
  stop(): void {
    const { jobs } = this.parts;
    jobs.all.forEach(({ holder }) => holder.clearTimer?.());
  }

  /** This tab has never read the id's creator, and yet a job that was just made may hold the id. */
  private passOnId(idOutcome: IdOutcome): ListUpdate | undefined {
    const { jobs, needs, list } = this.parts;
    jobs.unwritten.forEach((job) => needs.refresh(job));
    return list.onEnd(idOutcome.job, idOutcome, jobs.dependents.get(idOutcome.job));
  }

  private forget(job: Job): void {
    const { parts } = this;
    const { creates } = job.record;
    const idOutcome = creates && !job.end ? parts.idOutcomes.get(creates) : undefined;
    const update = noteEnd(job, 'unknown', idOutcome, parts);
    if (update) parts.host.updateList(update);
    parts.jobs.handOver(job, { name: 'removed' });
  }
}
