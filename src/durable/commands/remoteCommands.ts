import { setTimer } from '../../builders/time/timer.js';
import { ignore } from '../../core/input/values.js';
import { createId } from '../format/keys.js';
import type { Parts } from '../jobs/parts.js';
import type { Command } from '../model/contracts.js';
import { idsOf, isElsewhere, type Job } from '../model/job.js';
import type { ReplyMessage } from '../model/messages.js';
import type { SilentTabs } from '../tabs/silentTabs.js';

// Sends a command to the tabs that have the jobs, and waits for their replies.

/** How long another tab has to reply, in ms. */
const REPLY_WAIT = 5000;

/** For each job that has got a command, whether that was carried out. */
export type Results = Map<Job, boolean | Promise<boolean>>;

export class RemoteCommands {
  /** By the id of each open message, the function that takes a reply. */
  private open = new Map<string, (reply: ReplyMessage) => void>();

  constructor(
    private parts: Pick<Parts, 'jobs' | 'channel' | 'page'>,
    private silentTabs: SilentTabs,
  ) {}

  /** Resolves once each job has its result, or is no longer another tab's, or has to be asked for again. */
  async send(targets: Job[], command: Command, results: Results): Promise<void> {
    const { jobs, channel, page } = this.parts;
    const ask = createId();
    const awaited = new Map(targets.map((job) => [job.id, job]));
    this.open.set(ask, ({ id, answer: reply }) => {
      const job = awaited.get(id);
      if (!job) return;
      const failure = typeof reply === 'string' && Promise.reject(new TypeError(reply));
      if (failure) failure.catch(ignore);
      results.set(job, failure || reply === true);
      jobs.notify(job);
    });
    let isLate = false;
    const clearTimer = setTimer(REPLY_WAIT, () => {
      isLate = true;
      jobs.notify();
    });
    channel.post({
      kind: 'ask',
      ask,
      ids: idsOf(targets),
      command,
      until: Date.now() + REPLY_WAIT,
    });

    // After an abort the reply is still to come, since this very command may have caused it.
    const isSettled = (job: Job): boolean =>
      results.has(job) || (job.end ? job.end !== 'abort' : !isElsewhere(job));
    await jobs.until((changed) => {
      if (changed && isSettled(changed)) awaited.delete(changed.id);
      return !awaited.size || isLate || page.state !== 'active';
    });
    clearTimer();
    this.open.delete(ask);
    // A silent tab is about to lose its jobs to this one.
    if (!this.silentTabs.hasOpenCall) awaited.forEach((job) => results.set(job, false));
  }

  onReply(reply: ReplyMessage): void {
    this.open.get(reply.ask)?.(reply);
  }
}
