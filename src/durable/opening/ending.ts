import { ignore } from '../../core/input/values.js';
import { copyOf } from '../format/copyData.js';
import type { IdOutcome } from '../format/encoding.js';
import type { JobOutcome, JobRecord } from '../format/record.js';
import { idOutcomeOf } from '../ids/idOutcomes.js';
import type { End } from '../model/contracts.js';
import type { Entry } from '../model/inventory.js';
import { argOf } from '../model/rules.js';
import { payloadOf } from '../model/views.js';
import { isFull } from '../storage/keyValues.js';
import type { HeldLock } from '../tabs/locks.js';
import type { ActiveJobs } from './activeJobs.js';
import type { OpeningContext } from './context.js';
import { endInList } from './relatives.js';
import { usingSpare } from './writes.js';

// The end of a job whose outcome is stored. In this order: what has become of its local id is stored,
// its end action is dispatched, `flush` is awaited, and its record is removed.

/** Jobs that have ended, and whose records stand in for ids that the storage had no room for. */
interface Lingering {
  leader: Entry;
  idOutcomes: IdOutcome[];
  locks: HeldLock[];
}

export class Ending {
  private lingering = new Set<Lingering>();

  constructor(
    private context: OpeningContext,
    private jobs: ActiveJobs,
  ) {}

  async finish(leader: Entry): Promise<void> {
    const { context, jobs } = this;
    const entries = context.inventory.withMembers(leader);
    const { record } = leader;
    const { flow } = jobs.get(leader)!;
    context.slots.free(jobs.get(leader)!);
    const byJob = entries.map((entry) => idOutcomeOf(entry, record, flow));
    const idOutcomes = byJob.filter(
      (one): one is IdOutcome => !!one && !context.outcomes.isOutdated(one),
    );
    const areIdsStored = !idOutcomes.length || (await this.storeIds(idOutcomes));

    if (!this.announce(entries, record, byJob, jobs.get(leader)!.original)) return;
    if (flow && context.settings.flush) await context.settings.flush();

    if (areIdsStored || !this.areNeeded(idOutcomes)) {
      await this.remove(leader);
      for (const entry of entries) jobs.letGo(entry).release();
    } else {
      const locks = entries.map((entry) => jobs.letGo(entry));
      this.lingering.add({ leader, idOutcomes, locks });
      // The last job that needs the id may be another tab's.
      context.inventory
        .until(() => context.isClosed || !this.areNeeded(idOutcomes))
        .then(() => (context.isClosed ? undefined : this.removeLingering()))
        .catch(context.host.fail);
    }
    if (idOutcomes.length) context.outcomes.trim();
    if (this.lingering.size) await this.removeLingering();
  }

  /** The leader's record names the dropped members until they are removed, or they would look unsent. */
  async finishDropped(leader: Entry): Promise<void> {
    const { context, jobs } = this;
    const members = context.inventory.membersOf(leader);
    if (members.length) {
      const ending: JobRecord = { ...leader.record, outcome: 'abort', error: undefined };
      if (!this.announce(members, ending, [])) return;
      await context.settings.flush?.();
      await this.eraseAll(members);
    }
    for (const member of members) {
      context.inventory.delete(member);
      jobs.letGo(member).release();
    }
    const { dropped, ...record } = leader.record;
    context.inventory.update(leader, record);
  }

  /** Ends a new job that could not be stored. To the jobs that need its id, it has failed. */
  refuse(entry: Entry, error: unknown): void {
    const { context, jobs } = this;
    const payload = context.host.toPlain(error);
    const idOutcome = this.noteRefusal(entry.id, entry.record, payload);
    this.dispatchEnd(entry, { kind: 'error', payload, original: error }, idOutcome);
    context.inventory.delete(entry);
    jobs.letGo(entry).release();
  }

  /** Notes that a refused job has failed to create its id, unless another job is creating that. */
  noteRefusal(id: string, record: JobRecord, error: unknown): IdOutcome | undefined {
    const { outcomes, inventory, settings } = this.context;
    if (!record.creates || inventory.creators.get(record.creates).some((one) => one.id !== id))
      return undefined;
    const flow = settings.flowOf(record.flow, record.version);
    const found = idOutcomeOf(
      { id, record },
      { ...record, outcome: 'error', error: copyOf(error) },
      flow,
    );
    const idOutcome = found && { ...found, order: Math.min(found.order, inventory.lastOrder) };
    if (!idOutcome || outcomes.isOutdated(idOutcome)) return undefined;
    outcomes.learn(idOutcome);
    // The job may have been refused before this tab had read that the id has another creator.
    const store = async (): Promise<unknown> => {
      if (!this.context.isClosed) await this.context.read();
      const isLast =
        outcomes.get(idOutcome.id) === idOutcome && !inventory.creators.has(idOutcome.id);
      return isLast && !this.context.isClosed && outcomes.write([idOutcome]);
    };
    // The storage may well refuse this too. Then only a job that is made after a reload misses it.
    this.context.locks.exclusively(store).catch(ignore);
    return idOutcome;
  }

  /** Without its leader's record, a member would look unsent. So the leader goes last. */
  async erase(leader: Entry, beforeLast: () => void = ignore): Promise<void> {
    const members = this.context.inventory.membersOf(leader);
    if (members.length) await this.eraseAll(members);
    // A tab that has taken the group over may have read the members already.
    if (members.length && this.context.isHidden) return;
    beforeLast();
    await this.eraseAll([leader]);
  }

  /** Removes the records that have lingered for an id, once that is stored or no job needs it. */
  async removeLingering(): Promise<void> {
    for (const one of Array.from(this.lingering)) {
      const isStored = await this.context.outcomes.write(one.idOutcomes).then(() => true, ignore);
      if (this.context.isHidden || (!isStored && this.areNeeded(one.idOutcomes))) continue;
      if (!this.lingering.delete(one)) continue;
      await this.remove(one.leader);
      for (const lock of one.locks) lock.release();
    }
  }

  private eraseAll(entries: Entry[]): Promise<unknown> {
    return Promise.all(entries.map(({ id }) => this.context.storage.records.remove(id)));
  }

  private async remove(leader: Entry): Promise<void> {
    const { inventory, settings } = this.context;
    const entries = inventory.withMembers(leader);
    // IndexedDB keeps the order of writes. So the next job may have the turn now, and its first write
    // shares a transaction with this removal. That saves one transaction of three.
    const passTurn = (): void => entries.forEach((entry) => inventory.queues.leave(entry));
    await this.erase(leader, settings.hasDefaultStorage ? passTurn : ignore);
    for (const entry of entries) inventory.delete(entry);
  }

  /** Says whether there was room. An id without a trace counts as discarded, so an abort needs none. */
  private storeIds(idOutcomes: IdOutcome[]): Promise<boolean> {
    const isAbort = idOutcomes[0].outcome === 'abort';
    return usingSpare(() => this.context.outcomes.write(idOutcomes), this.context).then(
      () => true,
      (error) => isAbort || (isFull(error) ? false : Promise.reject(error)),
    );
  }

  private areNeeded(idOutcomes: IdOutcome[]): boolean {
    return idOutcomes.some(({ job }) => this.context.inventory.dependents.has(job));
  }

  /**
   * `ending` has the outcome of all these jobs. `idOutcomes` goes by their index. It gives `false`
   * if the outbox closes first, which leaves the jobs to the next opening.
   */
  private announce(
    entries: Entry[],
    ending: JobRecord,
    idOutcomes: (IdOutcome | undefined)[],
    original?: unknown,
  ): boolean {
    if (this.context.isClosed) return false;
    const { flow, version, outcome: kind = 'abort' } = ending;
    const payload = kind === 'abort' ? undefined : payloadOf(ending);
    this.context.post({
      kind: 'ended',
      flow,
      version,
      outcome: kind,
      result: kind === 'success' ? payloadOf(ending) : undefined,
      jobs: entries.map(({ id, record }, index) => ({
        id,
        arg: argOf(record),
        idOutcome: idOutcomes[index],
      })),
    });
    return entries.every((entry, index) => {
      const job = this.jobs.get(entry)!;
      if (job.flow && !this.context.isClosed) job.start();
      if (this.context.isClosed) return false;
      this.dispatchEnd(entry, { kind, payload, original }, idOutcomes[index]);
      return true;
    });
  }

  private dispatchEnd(entry: Entry, end: End & { kind: JobOutcome }, idOutcome?: IdOutcome): void {
    const { context } = this;
    const job = this.jobs.get(entry)!;
    job.passArgOn();
    const update = endInList(entry, end.kind, idOutcome, context);
    if (job.flow) job.host.end({ ...end, update });
    else if (update) context.host.updateList(update);
  }
}
