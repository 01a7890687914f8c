import { setTimer } from '../../builders/time/timer.js';
import { ignore } from '../../core/input/values.js';
import { createId } from '../format/keys.js';
import type { Command } from '../model/contracts.js';
import { type Entry, isForeign } from '../model/inventory.js';
import type { ActiveJobs } from './activeJobs.js';
import { type Answer, type Ask, idsOf, type OpeningContext } from './context.js';
import { wakeRelatives, withStuckRelatives } from './relatives.js';

// Brings a command to retry, cancel or discard to the jobs, wherever they are. This store's get it at
// once, a stuck job is locked and read again first, and another tab is asked to steer its own.

/** How long another tab has to answer, in ms. */
const PATIENCE = 5000;

type Answers = Map<Entry, boolean | Promise<boolean>>;

export class Steering {
  /** For each of this tab's open questions, the function that takes an answer. */
  private questions = new Map<string, (answer: Answer) => void>();

  constructor(
    private context: OpeningContext,
    private jobs: ActiveJobs,
  ) {}

  /** Says for each job that `choose` gives whether it was steered. */
  async steer(command: Command, choose: () => Promise<Entry[]>): Promise<boolean[]> {
    // A job that is about to be cancelled must not begin because an older one has been.
    const letJobsBegin = command.kind === 'retry' ? ignore : this.context.slots.stop();
    const answers: Answers = new Map();
    let entries: Entry[];
    try {
      entries = await choose();
      await this.deliver(entries, command, answers, letJobsBegin);
    } finally {
      letJobsBegin();
    }
    return Promise.all(entries.map((entry) => answers.get(entry) ?? false));
  }

  onAsk({ ask, ids, command, until }: Ask): void {
    const { context } = this;
    if (Date.now() >= until) return;
    const own = ids
      .flatMap((id) => context.inventory.entries.get(id) ?? [])
      .filter(({ work }) => work);
    const answers: Answers = new Map();
    void this.whenGroupsAreStored(own, () => {
      this.steerOwn(own, command, answers);
      answers.forEach(async (steered, entry) => {
        const answer = await Promise.resolve(steered).catch((error) => `${Object(error).message}`);
        // The other tab goes on to check that the job is gone.
        if (command.kind === 'discard') await this.jobs.whenEnded(entry);
        context.post({ kind: 'answer', ask, id: entry.id, answer });
      });
    });
  }

  onAnswer(answer: Answer): void {
    this.questions.get(answer.ask)?.(answer);
  }

  /** A command for a merged job goes to the leader of its group. */
  private targetOf(entry: Entry): Entry {
    return this.context.inventory.leaderOf(entry) ?? entry;
  }

  /** It goes round again for a job that has changed hands meanwhile. */
  private async deliver(
    entries: Entry[],
    command: Command,
    answers: Answers,
    onNoneIsOwn: () => void,
  ): Promise<void> {
    const { context } = this;
    const isOpen = (entry: Entry): boolean =>
      !answers.has(entry) && !entry.end && !this.targetOf(entry).end;
    for (let due; !context.isClosed && (due = entries.filter(isOpen)).length;) {
      const open = due;
      const foreign = open.filter((entry) => isForeign(this.targetOf(entry)));
      const stuck = open.map((entry) => this.targetOf(entry)).filter(({ stuck }) => stuck);
      const steerOwn = (): void => this.steerOwn(open, command, answers);
      if (foreign.length === open.length) onNoneIsOwn();
      // Other tabs come first, or the end of one of this store's jobs would give theirs the turn.
      if (foreign.length) await this.ask(foreign, command, answers);
      else if (stuck.every(({ work }) => work)) await this.whenGroupsAreStored(open, steerOwn);
      else {
        const retake = (): Promise<void> =>
          context.read(idsOf(withStuckRelatives(stuck, context.inventory)), steerOwn);
        await this.whenGroupsAreStored(open, () => context.locks.exclusively(retake));
      }
    }
  }

  /** A new group falls apart if the storage has no room for it, so a command for a member has to wait. */
  private whenGroupsAreStored(entries: Entry[], then: () => unknown): unknown {
    const leaders = entries.flatMap((entry) => this.context.inventory.leaderOf(entry) ?? []);
    const writes = leaders.flatMap((leader) => this.jobs.get(leader)?.saver.saving ?? []);
    return writes.length ? Promise.all(writes).then(then) : then();
  }

  /** It passes over the jobs that this store does not have. */
  private steerOwn(entries: Entry[], command: Command, answers: Answers): void {
    const { context } = this;
    const byTarget = new Map<Entry, Promise<boolean>>();
    for (const entry of entries) {
      const target = this.targetOf(entry);
      if (!target.work || context.isClosed) continue;
      if (target !== entry && target.record.dropped && !byTarget.has(target)) {
        answers.set(entry, false);
        continue;
      }
      if (!byTarget.has(target)) byTarget.set(target, this.steerOne(target, command));
      answers.set(entry, byTarget.get(target)!);
    }
    const steered = Array.from(byTarget.keys());
    const stored = Array.from(byTarget.values(), (answer) => answer.catch(ignore));
    void Promise.all(stored).then(() => {
      context.list(steered.filter(({ work }) => work));
      context.tell(idsOf(steered.flatMap((one) => context.inventory.withMembers(one))));
    });
  }

  private async steerOne(entry: Entry, command: Command): Promise<boolean> {
    const job = this.jobs.get(entry)!;
    const stored = job.steer(command);
    wakeRelatives(entry, this.context);
    if (!(await stored)) return false;
    if (command.kind !== 'discard') return true;
    await this.jobs.whenDone(entry);
    // With a flow, the outcome is stored. Without one, only the removal counts.
    return !!job.flow || !this.context.inventory.entries.has(entry.id);
  }

  /** Resolves once each job has its answer, or is no longer another tab's. */
  private async ask(entries: Entry[], command: Command, answers: Answers): Promise<void> {
    const { context } = this;
    const { inventory } = context;
    const ask = createId();
    const open = new Map(entries.map((entry) => [entry.id, entry]));
    this.questions.set(ask, ({ id, answer }) => {
      const entry = open.get(id);
      if (!entry) return;
      const failure = typeof answer === 'string' && Promise.reject(new TypeError(answer));
      if (failure) failure.catch(ignore);
      answers.set(entry, failure || answer === true);
      inventory.notify(entry);
    });
    let isLate = false;
    const clearTimer = setTimer(PATIENCE, () => {
      isLate = true;
      inventory.notify();
    });
    context.post({ kind: 'ask', ask, ids: idsOf(entries), command, until: Date.now() + PATIENCE });

    // After an abort the answer is still to come, since this very command may have caused it.
    const isSettled = (entry: Entry): boolean =>
      answers.has(entry) || !isForeign(entry) || (!!entry.end && entry.end !== 'abort');
    await inventory.until((changed) => {
      if (changed && isSettled(changed)) open.delete(changed.id);
      return !open.size || isLate || context.isClosed;
    });
    clearTimer();
    this.questions.delete(ask);
    open.forEach((entry) => answers.set(entry, false));
  }
}
