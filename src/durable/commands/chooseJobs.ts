import type { NewJobs } from '../intake/newJobs.js';
import type { StoredJobs } from '../intake/storedJobs.js';
import type { Parts } from '../jobs/parts.js';
import type { Command, JobSummary } from '../model/contracts.js';
import { byOrder, type Job } from '../model/job.js';
import type { Records } from '../storage/records.js';
import type { Commands } from './commands.js';

// Finds the jobs that the app means, by an id or a filter, among those of all tabs.

export interface Finder {
  readonly parts: Pick<
    Parts,
    'jobs' | 'locks' | 'page' | 'list' | 'host' | 'creators' | 'idOutcomes'
  >;
  readonly records: Records;
  readonly newJobs: NewJobs;
  readonly storedJobs: StoredJobs;
  readonly commands: Commands;
}

/** The jobs that this tab has made so far, and all that other tabs have stored. Oldest first. */
export async function jobsSoFar({ parts, newJobs, storedJobs }: Finder): Promise<Job[]> {
  const { locks, jobs, page } = parts;
  const isLater = newJobs.laterThanNow();
  await locks.exclusively(
    async () => locks.areShared && page.state === 'active' && storedJobs.read(),
  );
  return Array.from(jobs.all.values())
    .filter((job) => !isLater(job))
    .sort(byOrder);
}

export async function commandOne(finder: Finder, id: string, command: Command): Promise<boolean> {
  const { parts, storedJobs, commands } = finder;
  const { locks, jobs, page } = parts;
  const [isCarriedOut = false] = await commands.give(command, async () => {
    await storedJobs.listed;
    // Another tab may have stored the job only just now.
    if (locks.areShared && page.state === 'active' && !jobs.all.has(id))
      await locks.exclusively(() => storedJobs.read([id]));
    const job = jobs.all.get(id);
    return job ? [job] : [];
  });
  return isCarriedOut;
}

/** Gives the number of jobs for which the command was carried out. */
export async function commandAll(
  finder: Finder,
  command: Command,
  filter: ((job: JobSummary) => unknown) | undefined,
): Promise<number> {
  const { parts, commands } = finder;
  // "Sync now" must not send what `maxAge` has stopped.
  const passes = (job: Job): unknown =>
    filter ? filter(parts.list.summaryOf(job)) : command.kind !== 'retry' || !job.stuck;
  let chosen: Job[] = [];
  const results = await commands.give(command, async () => {
    chosen = (await jobsSoFar(finder)).filter((job) => !job.end && passes(job));
    return chosen;
  });
  if (command.kind === 'discard') {
    if (!filter) await removeTraces(finder).catch(parts.host.fail);
    await checkRemoved(finder, chosen);
  }
  return results.filter(Boolean).length;
}

/** Removes what jobs leave behind, so that a sign-out leaves nothing stored. */
async function removeTraces({ parts, records, storedJobs, commands }: Finder): Promise<void> {
  const { locks, jobs, creators, idOutcomes, page } = parts;
  const withIds = Array.from(jobs.all.values()).filter(({ record }) => record.creates);
  await Promise.all(withIds.map((job) => commands.whenRemoved(job)));
  await locks.exclusively(async () => {
    if (page.state !== 'active') return;
    await storedJobs.read();
    await creators.removeKept();
    await idOutcomes.removeAllBut(0);
    await records.removeLeftovers();
  });
}

/** A job that has just succeeded or failed in another tab is removed there in a moment, and does not count. */
async function checkRemoved({ parts, records, commands }: Finder, chosen: Job[]): Promise<void> {
  const { page } = parts;
  await Promise.all(chosen.map((job) => commands.whenRemoved(job)));
  const stored = new Set(page.state === 'active' ? await records.ids() : []);
  const isLeft = ({ id, end }: Job): boolean =>
    stored.has(id) && end !== 'success' && end !== 'error';
  if (page.state === 'active' && !chosen.some(isLeft)) return;
  throw new Error(
    'redux-orchestra: discardJobs() could not remove every job, since the outbox has closed or another tab has not answered.',
  );
}
