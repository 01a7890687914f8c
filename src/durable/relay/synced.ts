import { jobsSoFar } from '../commands/chooseJobs.js';
import { idsOf } from '../model/job.js';
import type { Lifecycle } from './lifecycle.js';
import type { Relay } from './relay.js';

/** Waits for all jobs so far, also over a freeze. Says whether they have ended. */
export async function whenSynced(lifecycle: Lifecycle): Promise<boolean> {
  let relay: Relay | undefined = lifecycle.relay;
  const ids = new Set(idsOf(await jobsSoFar(relay)));
  for (; relay; relay = await lifecycle.relayAfter(relay)) {
    await relay.storedJobs.listed;
    await whenEndedOrStuck(relay, ids);
    if (relay.parts.page.state === 'active') return !ids.size;
  }
  return false;
}

/** Takes the jobs that end out of `ids`. Resolves once the others are stuck, or the relay stops. */
function whenEndedOrStuck({ parts: { jobs, page } }: Relay, ids: Set<string>): Promise<void> {
  const moving = new Set<string>();
  const update = (id: string): void => {
    const job = jobs.all.get(id);
    if (!job || (job.end && !job.holder.work)) ids.delete(id);
    if (ids.has(id) && job!.holder.name !== 'nobody') moving.add(id);
    else moving.delete(id);
  };
  if (page.state === 'active') ids.forEach(update);
  return jobs.until((changed) => {
    if (changed && ids.has(changed.id)) update(changed.id);
    return !moving.size || page.state !== 'active';
  });
}
