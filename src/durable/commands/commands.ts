import { ignore } from '../../core/input/values.js';
import type { StoredJobs } from '../intake/storedJobs.js';
import type { Parts } from '../jobs/parts.js';
import type { Command } from '../model/contracts.js';
import { idsOf, isElsewhere, type Job, type Work } from '../model/job.js';
import type { CommandMessage } from '../model/messages.js';
import { applyCommand } from './applyCommand.js';
import type { RemoteCommands, Results } from './remoteCommands.js';

// Brings a command to retry, cancel or discard to the jobs, wherever they are. This tab's get it at
// once, a stuck job is locked and read again first, and another tab is asked to pass it to its own.
// A command for a merged job goes to the head of its group.

export class Commands {
  constructor(
    private parts: Parts,
    private storedJobs: StoredJobs,
    private remote: RemoteCommands,
  ) {}

  /** Says for each job that `choose` gives whether the command was carried out. */
  async give(command: Command, choose: () => Promise<Job[]>): Promise<boolean[]> {
    // A job that is about to be cancelled must not begin because an older one has been.
    const letJobsBegin = command.kind === 'retry' ? ignore : this.parts.slots.stop();
    const results: Results = new Map();
    let chosen: Job[];
    try {
      chosen = await choose();
      await this.deliver(chosen, command, results, letJobsBegin);
    } finally {
      letJobsBegin();
    }
    return Promise.all(chosen.map((job) => results.get(job) ?? false));
  }

  onMessage({ ask, ids, command, until }: CommandMessage): void {
    const { jobs, channel } = this.parts;
    if (Date.now() >= until) return;
    const own = ids.flatMap((id) => jobs.all.get(id)?.holder.work?.job ?? []);
    const results: Results = new Map();
    void this.whenGroupsAreStored(own, () => {
      this.applyToOwn(own, command, results);
      results.forEach(async (result, job) => {
        const reply = await Promise.resolve(result).catch((error) => `${Object(error).message}`);
        // The other tab goes on to check that the job is gone.
        if (command.kind === 'discard') await this.whenRemoved(job);
        channel.post({ kind: 'answer', ask, id: job.id, answer: reply });
      });
    });
  }

  /** It only waits for a job of this tab whose outcome is fixed, or that a new argument has replaced. */
  whenRemoved(job: Job): Promise<void> | undefined {
    const head = this.parts.jobs.headOf(job);
    const isEnding = head.record.outcome || (head !== job && head.record.dropped);
    return isEnding ? job.holder.work?.done : undefined;
  }

  /** It tries again for a job that has changed hands meanwhile. */
  private async deliver(
    chosen: Job[],
    command: Command,
    results: Results,
    onNoneIsOwn: () => void,
  ): Promise<void> {
    const { jobs, locks, related, page } = this.parts;
    const isOpen = (job: Job): boolean => !results.has(job) && !job.end && !jobs.headOf(job).end;
    while (page.state === 'active' && chosen.some(isOpen)) {
      const open = chosen.filter(isOpen);
      const elsewhere = open.filter((job) => isElsewhere(jobs.headOf(job)));
      const stuck = open.map((job) => jobs.headOf(job)).filter((head) => head.stuck);
      const apply = (): void => this.applyToOwn(open, command, results);
      const retake = (): Promise<void> =>
        locks.exclusively(() => this.storedJobs.read(idsOf(related.withAllStuck(stuck)), apply));
      if (elsewhere.length === open.length) onNoneIsOwn();
      // Other tabs come first, or the end of one of this tab's jobs would give theirs the turn.
      if (elsewhere.length) await this.remote.send(elsewhere, command, results);
      else
        await this.whenGroupsAreStored(
          open,
          stuck.every(({ holder }) => holder.work) ? apply : retake,
        );
    }
  }

  /** A new group is given up if the storage has no room for it, so a command for a member has to wait. */
  private whenGroupsAreStored(targets: Job[], then: () => unknown): unknown {
    const { heads } = this.parts.jobs;
    const writes = targets.flatMap(({ id }) => heads.get(id)?.holder.work?.saving ?? []);
    return writes.length ? Promise.all(writes).then(then) : then();
  }

  /** It passes over the jobs that this tab does not have. */
  private applyToOwn(targets: Job[], command: Command, results: Results): void {
    const { jobs, list, channel, page } = this.parts;
    const byHead = new Map<Job, Promise<boolean>>();
    for (const job of targets) {
      const head = jobs.headOf(job);
      if (!head.holder.work || page.state !== 'active') continue;
      if (head !== job && head.record.dropped && !byHead.has(head)) {
        results.set(job, false);
        continue;
      }
      if (!byHead.has(head)) byHead.set(head, this.applyToOne(head.holder.work, command));
      results.set(job, byHead.get(head)!);
    }
    const heads = Array.from(byHead.keys());
    void Promise.all(Array.from(byHead.values(), (result) => result.catch(ignore))).then(() => {
      list.show(heads.filter(({ holder }) => holder.work));
      channel.postChange(heads.flatMap((head) => jobs.withMembers(head)));
    });
  }

  private async applyToOne(work: Work, command: Command): Promise<boolean> {
    const { job } = work;
    const stored = applyCommand(work, command, this.parts);
    this.parts.related.wake(job);
    if (!(await stored)) return false;
    if (command.kind !== 'discard') return true;
    await work.done;
    // With a flow, the outcome is stored. Without one, only the removal counts.
    return !!job.flow || job.holder.name === 'removed';
  }
}
