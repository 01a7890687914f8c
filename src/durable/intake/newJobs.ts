import { ignore } from '../../core/input/values.js';
import { copyOf } from '../format/copyData.js';
import type { IdOutcome } from '../format/encoding.js';
import type { JobRecord } from '../format/record.js';
import { idOutcomeOf } from '../ids/idOutcomes.js';
import { dispatchEnd } from '../jobs/announce.js';
import { run, store, takeOn } from '../jobs/life.js';
import type { Parts } from '../jobs/parts.js';
import type { JobHost } from '../model/contracts.js';
import type { Job, Work } from '../model/job.js';
import type { Records } from '../storage/records.js';
import type { Reserve } from '../storage/reserve.js';
import { hasLocks } from '../tabs/page.js';
import type { OtherTabs } from './otherTabs.js';
import type { StoredJobs } from './storedJobs.js';

// Lets new jobs in, or rejects them. Before a job gets its `order`, this tab has to know what other
// tabs have stored. The jobs that are made in one go share that look, as a batch.

export interface NewJob {
  id: string;
  record: JobRecord;
  host: JobHost;
  /** Is called just before the write. What it throws rejects the job. */
  check(): void;
  onStored(): void;
}

interface Waiting {
  work: Work;
  check(): void;
  resolve(written: Promise<Rejection | void>): void;
}

/** Why a job was not stored. With `mayBeStored`, its write may have taken effect all the same. */
interface Rejection {
  error: unknown;
  mayBeStored?: boolean;
}

/** Until it is written, a job has an `order` above that of every stored one. */
let lastProvisionalOrder = 2 ** 52;

export class NewJobs {
  private waiting = new Set<Waiting>();
  private isScheduled = false;
  private provisionalOrders = new WeakMap<Job, number>();

  constructor(
    private parts: Parts,
    private records: Records,
    private reserve: Reserve,
    private storedJobs: StoredJobs,
    private otherTabs: OtherTabs,
  ) {}

  add({ id, record, host, check, onStored }: NewJob): Job {
    const { parts } = this;
    const job = parts.jobs.add(id, { ...record, order: ++lastProvisionalOrder });
    const work = takeOn(job, parts.locks.lock(`job/${id}`), host, parts);
    this.provisionalOrders.set(job, job.record.order);
    parts.needs.refresh(job);

    const stored = new Promise<Rejection | void>((resolve) =>
      this.waiting.add({ work, check, resolve }),
    ).then((rejection) => (rejection ? this.reject(job, rejection) : onStored()));
    work.done = run(work, stored, parts);
    if (!this.isScheduled) void parts.locks.exclusively(() => this.storeBatch());
    this.isScheduled = true;
    if (!hasLocks(parts.page)) void Promise.resolve().then(() => this.storeBeforeUnload());
    return job;
  }

  /** Gives the test for the jobs that this tab makes from now on. */
  laterThanNow(): (job: Job) => boolean {
    const now = lastProvisionalOrder;
    return (job) => (this.provisionalOrders.get(job) ?? 0) > now;
  }

  /** Writes at once, since a page that is being left has no time to look at other tabs' jobs. */
  storeBeforeUnload(): void {
    const { jobs, saver, locks } = this.parts;
    saver.beforeUnload();
    if (!this.waiting.size) return;
    // Other tabs may have stored jobs that this one has not read. The time is above any counted order.
    jobs.noteOrder(Date.now() * 1000);
    void this.writeAll(Array.from(this.waiting));
    // Tell the other tabs that jobs were added, so that they list them again before they choose an `order`.
    if (locks.areShared) this.reserve.forgetWriter().catch(ignore);
  }

  /** Notes that a rejected job has failed to create its id, unless another job is creating that. */
  noteLostId(job: Pick<Job, 'id' | 'record' | 'flow'>, error: unknown): IdOutcome | undefined {
    const { idOutcomes, jobs, locks, page } = this.parts;
    const { creates } = job.record;
    if (!creates || jobs.creators.get(creates).some(({ id }) => id !== job.id)) return undefined;
    const found = idOutcomeOf(job, { ...job.record, outcome: 'error', error: copyOf(error) })!;
    const idOutcome = { ...found, order: Math.min(found.order, jobs.lastOrder) };
    if (idOutcomes.isOutdated(idOutcome)) return undefined;
    idOutcomes.learn(idOutcome);
    // The job may have been rejected before this tab had read that the id has another creator.
    const write = async (): Promise<unknown> => {
      if (page.state === 'active') await this.storedJobs.read();
      const isLast = idOutcomes.get(creates) === idOutcome && !jobs.creators.has(creates);
      return isLast && page.state === 'active' && idOutcomes.write([idOutcome]);
    };
    // This write may well fail too. Then only a job that is made after a reload misses it.
    locks.exclusively(write).catch(ignore);
    return idOutcome;
  }

  private async storeBatch(): Promise<void> {
    const batch = Array.from(this.waiting);
    this.isScheduled = false;
    if (!batch.length) return;
    let rejection: Rejection | undefined;
    try {
      const locks = batch.map(({ work }) => work.job.holder.lock!.granted);
      await Promise.all([this.catchUp(), ...locks]);
      await this.parts.locks.checkLease();
    } catch (error) {
      rejection = { error };
    }
    await this.writeAll(batch, rejection);
  }

  /** Sees to the reserve, and learns of the jobs and the ids that other tabs have stored. */
  private async catchUp(): Promise<void> {
    const { storedJobs } = this;
    const { locks } = this.parts;
    const hasChanged = !storedJobs.failure && (await this.reserve.claim(locks.areShared));
    if (locks.areShared && !storedJobs.failure) {
      if (hasChanged) await storedJobs.read();
      await this.otherTabs.catchUpOnIds();
    }
    if (storedJobs.failure) throw storedJobs.failure.error;
  }

  /** No job of a batch goes on before all are written, or the first could not be merged with the rest. */
  private async writeAll(batch: Waiting[], rejection?: Rejection): Promise<void> {
    const { channel, list } = this.parts;
    const due = batch.filter((one) => this.waiting.delete(one));
    const jobs = due.map(({ work }) => work.job);
    // Other tabs read once these writes have released the lock around them, or this tab has crashed.
    channel.postChange(jobs);
    const all = Promise.all(due.map((one) => rejection ?? this.write(one)));
    const listed = all.then(() => list.show(jobs.filter(({ stored }) => stored)));
    due.forEach(({ resolve }, index) => resolve(all.then((results) => results[index])));
    await listed;
  }

  private async write({ work, check }: Waiting): Promise<Rejection | void> {
    const { jobs, settings } = this.parts;
    try {
      if (jobs.all.size - jobs.unwritten.size >= settings.limit) {
        throw new RangeError(
          `redux-orchestra: the outbox is full, with ${settings.limit} jobs. Raise options.limit, or discard some.`,
        );
      }
      check();
    } catch (error) {
      return { error };
    }
    try {
      await store(work, this.parts);
    } catch (error) {
      const mayBeStored = await this.records.takeBack(work.job.id).then(ignore, () => true);
      return { error, mayBeStored: !!mayBeStored };
    }
  }

  /** A job that may be stored after all fails the outbox, so that nothing here sends it. */
  private reject(job: Job, { error, mayBeStored }: Rejection): void {
    const { parts } = this;
    const payload = parts.host.toPlain(error);
    dispatchEnd(
      job,
      { kind: 'error', payload, original: error },
      this.noteLostId(job, payload),
      parts,
    );
    parts.jobs.handOver(job, { name: 'removed' });
    if (mayBeStored) throw error;
  }
}
