import { setTimer } from '../../builders/time/timer.js';
import type { Entry } from '../model/inventory.js';
import type { Ended, OpeningContext } from './context.js';
import { endInList } from './relatives.js';

// Follows the jobs of other tabs to their end. A tab learns of that twice, in either order: by the other
// tab's message, which has the result, and by finding that the record is gone.

/** How long a job that is gone stays listed for the message. A tab of release 0.3 sends none. */
const MESSAGE_WAIT = 500;

export class OtherTabs {
  /** The jobs that are gone and wait for their message, each with the function that clears its timer. */
  private gone = new Map<Entry, () => void>();

  constructor(private context: OpeningContext) {}

  onGone(entry: Entry): void {
    const { inventory, locks, jobList, isClosed } = this.context;
    if (this.gone.has(entry)) return;
    if (isClosed) return inventory.delete(entry);
    if (!locks.areShared || (entry.end && !jobList.has(entry.id))) return this.forget(entry);
    // The jobs that need a creator's id have to be in their new queues before the turn passes on.
    if (!entry.record.creates) inventory.queues.leave(entry);
    this.gone.set(
      entry,
      setTimer(MESSAGE_WAIT, () => this.forget(entry)),
    );
  }

  /** The jobs that are gone, and have not been forgotten yet. */
  get goneEntries(): Entry[] {
    return Array.from(this.gone.keys());
  }

  onEnded({ flow, version, outcome, result, jobs }: Ended): void {
    const { context } = this;
    const { inventory, outcomes, host } = context;
    const isAnnounced = outcome === 'success' && !!context.settings.flowOf(flow, version);
    const mayLinger = jobs.some(({ idOutcome }) => idOutcome);
    for (const { id, arg, idOutcome } of jobs) {
      const entry = inventory.entries.get(id);
      // The other tab has closed before it could remove the job, and this one has taken it over.
      if (entry?.work || context.isClosed) continue;
      if (idOutcome) outcomes.learn(idOutcome);
      const update = entry && endInList(entry, outcome, idOutcome, context);
      if (isAnnounced) host.succeededElsewhere(flow, { id, arg }, result, update);
      else if (update) host.updateList(update);
      if (!entry) continue;
      if (mayLinger) inventory.queues.leave(entry);
      if (this.gone.has(entry)) this.forget(entry);
      else inventory.notify(entry);
    }
    if (mayLinger) outcomes.trim();
  }

  close(): void {
    this.gone.forEach((clearTimer) => clearTimer());
    this.gone.clear();
  }

  private forget(entry: Entry): void {
    const { context } = this;
    const { creates } = entry.record;
    this.gone.get(entry)?.();
    this.gone.delete(entry);
    const idOutcome = creates && !entry.end ? context.outcomes.get(creates) : undefined;
    const update = endInList(entry, 'unknown', idOutcome, context);
    if (update) context.host.updateList(update);
    context.inventory.delete(entry);
    context.inventory.notify(entry);
  }
}
