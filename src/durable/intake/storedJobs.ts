import { idOutcomeOf } from '../ids/idOutcomes.js';
import { announceStart } from '../jobs/announce.js';
import { run, stuckReasonOf, takeOn } from '../jobs/life.js';
import type { Parts } from '../jobs/parts.js';
import { isElsewhere, type Job, type Work } from '../model/job.js';
import { fits, withoutCancelledHold } from '../model/rules.js';
import type { Records } from '../storage/records.js';
import type { HeldLock } from '../tabs/locks.js';
import { findJobs, type Found } from './findJobs.js';
import type { OtherTabs } from './otherTabs.js';

// Brings stored jobs into the table. It resumes those that no other tab has, and waits for the locks
// of the rest, which come when that tab is through with a job, or has closed.

export class StoredJobs {
  /** Resolves once the stored jobs are listed, or the outbox has failed. */
  readonly listed: Promise<void>;
  /** It exists once the storage could not be read, which fails the outbox. */
  failure: { error: unknown } | undefined = undefined;
  private toRead = new Set<string>();

  /** After a freeze, a stuck job gets no second start action. */
  constructor(
    private parts: Parts,
    private records: Records,
    private otherTabs: OtherTabs,
    isAfterFreeze: boolean,
  ) {
    const { locks, list, page, frozenJobs } = parts;
    this.listed = locks.exclusively(async () => {
      const { works } = await this.enterAll(() => records.removeLeftovers(), true);
      this.resume(works, !isAfterFreeze, () => list.showAll());
      if (page.state !== 'frozen') frozenJobs.suspendAll();
      list.setOpen();
    });
  }

  /**
   * Reads these jobs, or else all that are not known yet. `beforeStart` may give them a command
   * before they go on. It is only called inside `locks.exclusively`.
   */
  async read(ids?: string[], beforeStart?: () => void): Promise<void> {
    const { jobs, list, related } = this.parts;
    const listIds = async (): Promise<string[]> =>
      ids ?? (await this.records.ids()).filter((id) => !jobs.all.has(id));
    const { changed, works } = await this.enterAll(listIds, !ids);
    beforeStart?.();
    this.resume(works, false, () => list.show(changed));
    for (const job of changed) {
      related.wake(job);
      jobs.heads.get(job.id)?.holder.work?.wake();
      jobs.notify(job);
    }
  }

  /** Reads a job again soon, together with any others. */
  readLater(id: string): void {
    const readAll = async (): Promise<void> => {
      const ids = Array.from(this.toRead);
      this.toRead.clear();
      if (this.parts.page.state === 'active') await this.read(ids);
    };
    if (!this.toRead.size) void this.parts.locks.exclusively(readAll);
    this.toRead.add(id);
  }

  /** Gives the jobs that may have changed, and the work on those that this tab has taken. */
  private async enterAll(
    listIds: () => Promise<string[]>,
    withAllLocalIds: boolean,
  ): Promise<{ changed: Job[]; works: Work[] }> {
    const { jobs, locks, idOutcomes, needs, host } = this.parts;
    try {
      // Jobs are read first and local ids second, or the id of a job that ends in between would be missed.
      const found = await findJobs(await listIds(), jobs, locks, this.records);
      const localIds = found.flatMap(({ id, record }) =>
        record ? Object.keys(record.needs ?? {}) : (jobs.all.get(id)?.record.creates ?? []),
      );
      await idOutcomes.load(withAllLocalIds ? undefined : Array.from(new Set(localIds)));

      const gone = found.flatMap((one) => (one.record ? [] : (this.noteMissing(one) ?? [])));
      const entered = found.flatMap((one) => (one.record ? this.enter(one) : []));
      for (const job of gone) this.otherTabs.onVanished(job);
      // A job that was made before this reading may hold an id that the reading has brought.
      jobs.unwritten.forEach((job) => needs.refresh(job));
      const works = entered.flatMap(({ holder }) => holder.work ?? []);
      return { changed: entered.concat(Array.from(jobs.unwritten)), works };
    } catch (error) {
      this.failure = { error };
      host.fail(error);
      return { changed: [], works: [] };
    }
  }

  private noteMissing({ id, lock }: Found): Job | undefined {
    const { jobs } = this.parts;
    const job = jobs.all.get(id);
    lock?.release();
    if (!job) return undefined;
    job.stuck = undefined;
    // Members that are still stored were split off before their head ended.
    jobs.update(job, { ...job.record, group: undefined, dropped: undefined });
    return job;
  }

  private enter({ id, lock, record }: Found): Job {
    const { jobs, needs, queues, page } = this.parts;
    const known = jobs.all.get(id);
    const job = known ?? jobs.add(id, record!);
    job.stuck = undefined;
    jobs.update(job, (job.stored = record!));
    jobs.noteOrder(record!.order);
    needs.refresh(job);
    // One tab takes a whole group. So a member is left to the tab that has the head.
    const head = jobs.heads.get(id);
    if (page.state !== 'active' || (head && isElsewhere(head))) {
      lock?.release();
      jobs.handOver(job, { name: 'otherTab' });
    } else if (lock) this.takeOver(job, lock);
    else if (!job.holder.lock) this.waitForLock(job);
    if (!job.end) queues.place(job);
    if (!known && !job.holder.work) this.endIfOver(job, head ?? job);
    return job;
  }

  private takeOver(job: Job, lock: HeldLock): void {
    const { jobs, frozenJobs, host } = this.parts;
    // Release 0.3 has stored such records: it could cancel a held job, but knew nothing of the hold.
    jobs.update(job, withoutCancelledHold(job.record));
    const kept = frozenJobs.take(job);
    const work = takeOn(
      job,
      lock,
      kept?.host ?? host.hostFor(job.id, job.record, job.flow),
      this.parts,
    );
    if (kept?.tries) work.tries = Object.assign(kept.tries, { onDue: () => work.wake() });
  }

  private waitForLock(job: Job): void {
    const lock = this.parts.locks.lock(`job/${job.id}`);
    this.parts.jobs.handOver(job, { name: 'otherTab', lock });
    void lock.granted.then((isGranted) => {
      if (isGranted && job.holder.name === 'otherTab') this.readLater(job.id);
    });
  }

  /** Another tab's job that is first seen with an outcome has had its end action, or is about to. */
  private endIfOver(job: Job, { record: ending }: Job): void {
    if (!ending.outcome) return;
    const { jobs, related, queues } = this.parts;
    const idOutcome = idOutcomeOf(job, ending);
    jobs.noteEnd(job, ending.outcome);
    related.passOnEnd(job, idOutcome);
    // In a full storage, a creator's record may stay for long, and must not hold up its queue.
    if (idOutcome || ending.group) queues.leave(job);
  }

  /** With `startsStuckJobs`, a stuck job gets its start action too, unless its flow does not fit. */
  private resume(works: Work[], startsStuckJobs: boolean, beforeActions: () => void): void {
    const { parts } = this;
    const jobs = works.map(({ job }) => job);
    for (const work of works) work.job.stuck = stuckReasonOf(work, parts);
    // A command that came while the jobs were first being read goes before their requests.
    for (const work of works) work.done = run(work, this.listed, parts);
    parts.channel.postChange(jobs.filter(({ stuck }) => !stuck));
    beforeActions();
    for (const job of jobs)
      if (startsStuckJobs ? fits(job.record, job.flow) : !job.stuck) announceStart(job, parts);
  }
}
