import type { Command, JobSummary } from '../model/contracts.js';
import { byOrder, type Entry } from '../model/inventory.js';
import { idsOf } from './context.js';
import type { Opening } from './opening.js';
import type { Openings } from './openings.js';

// What the app can ask of the owner's jobs, whichever tab has them: to steer them, and to wait for them.

export type JobFilter = (job: JobSummary) => unknown;

/** The jobs that this store has made so far, and all that other tabs have stored. Oldest first. */
async function jobsSoFar(opening: Opening): Promise<Entry[]> {
  const { locks, inventory, intake } = opening;
  const isLater = intake.laterThanNow();
  await locks.exclusively(async () => locks.areShared && !opening.isClosed && opening.read());
  return Array.from(inventory.entries.values())
    .filter((entry) => !isLater(entry))
    .sort(byOrder);
}

export async function steerJob(opening: Opening, id: string, command: Command): Promise<boolean> {
  const { locks, inventory } = opening;
  const [isSteered = false] = await opening.steering.steer(command, async () => {
    await opening.opened;
    // Another tab may have stored the job only just now.
    if (locks.areShared && !opening.isClosed && !inventory.entries.has(id))
      await locks.exclusively(() => opening.read([id]));
    const entry = inventory.entries.get(id);
    return entry ? [entry] : [];
  });
  return isSteered;
}

/** Gives how many jobs were steered. */
export async function steerJobs(
  opening: Opening,
  command: Command,
  filter: JobFilter | undefined,
): Promise<number> {
  // "Sync now" must not send what `maxAge` has stopped.
  const passes = (entry: Entry): unknown =>
    filter ? filter(opening.summaryOf(entry)) : command.kind !== 'retry' || !entry.stuck;
  let chosen: Entry[] = [];
  const answers = await opening.steering.steer(command, async () => {
    chosen = (await jobsSoFar(opening)).filter((entry) => !entry.end && passes(entry));
    return chosen;
  });
  if (command.kind === 'discard') {
    if (!filter) await removeTraces(opening).catch(opening.host.fail);
    await checkRemoved(opening, chosen);
  }
  return answers.filter(Boolean).length;
}

/** A job that has just succeeded or failed in another tab is removed there in a moment, and does not count. */
async function checkRemoved(opening: Opening, chosen: Entry[]): Promise<void> {
  const { jobs, storage } = opening;
  await Promise.all(chosen.map((entry) => jobs.whenEnded(entry)));
  const stored = new Set(opening.isClosed ? [] : await storage.records.ids());
  const isLeft = ({ id, end }: Entry): boolean =>
    stored.has(id) && end !== 'success' && end !== 'error';
  if (!opening.isClosed && !chosen.some(isLeft)) return;
  throw new Error(
    'redux-orchestra: discardJobs() could not remove every job, since the outbox has closed or another tab has not answered.',
  );
}

/** Removes what jobs leave behind, so that a sign-out leaves nothing stored. */
async function removeTraces(opening: Opening): Promise<void> {
  const { locks, inventory, jobs, ending, outcomes, storage } = opening;
  const creators = Array.from(inventory.entries.values()).filter(({ record }) => record.creates);
  await Promise.all(creators.map((entry) => jobs.whenEnded(entry)));
  await locks.exclusively(async () => {
    if (opening.isClosed) return;
    await opening.read();
    await ending.removeLingering();
    await outcomes.removeAllBut(0);
    await storage.records.removeLeftovers();
  });
}

/** Takes the jobs that end out of `ids`. Resolves once the others are stuck, or the opening closes. */
function whenEndedOrStuck(opening: Opening, ids: Set<string>): Promise<void> {
  const { inventory } = opening;
  const moving = new Set<string>();
  const update = (id: string): void => {
    const entry = inventory.entries.get(id);
    if (!entry || (entry.end && !entry.work)) ids.delete(id);
    if (ids.has(id) && (entry!.work || !entry!.stuck)) moving.add(id);
    else moving.delete(id);
  };
  if (!opening.isClosed) ids.forEach(update);
  return inventory.until((changed) => {
    if (changed && ids.has(changed.id)) update(changed.id);
    return !moving.size || opening.isClosed;
  });
}

/** Says whether all jobs so far have ended. */
export async function whenSynced(openings: Openings): Promise<boolean> {
  let opening: Opening | undefined = openings.current;
  const ids = new Set(idsOf(await jobsSoFar(opening)));
  for (; opening; opening = await openings.successorOf(opening)) {
    await opening.opened;
    await whenEndedOrStuck(opening, ids);
    if (!opening.isClosed) return !ids.size;
  }
  return false;
}
