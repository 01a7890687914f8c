import { hasOwn } from '../../core/input/values.js';
import type { JobRecord } from '../format/record.js';
import { idOutcomeOf } from '../ids/idOutcomes.js';
import { byOrder, type Entry, isForeign, memberIdsOf } from '../model/inventory.js';
import type { HeldLock } from '../tabs/locks.js';
import type { ActiveJobs } from './activeJobs.js';
import { idsOf, type OpeningContext } from './context.js';
import { passOnEnd } from './relatives.js';

// Reads stored jobs into the inventory. It takes those that no other tab has, and waits for the locks
// of the rest, which come when that tab is through with a job, or has closed.

interface Found {
  id: string;
  /** It exists if this tab has the job's lock. */
  lock: HeldLock | undefined;
  record: JobRecord | undefined;
}

export interface ReadResult {
  /** All that were read, oldest first, and those of them that this store has taken. */
  entries: Entry[];
  taken: Entry[];
  /** The known jobs that are no longer stored. */
  gone: Entry[];
}

export class Reader {
  private awaited = new Map<string, { lock: HeldLock; isGranted: boolean }>();

  constructor(
    private context: OpeningContext,
    private jobs: ActiveJobs,
  ) {}

  /** Jobs are read first and local ids second, or the id of a job that ends in between would be missed. */
  async read(ids: string[], withAllIds: boolean): Promise<ReadResult> {
    const { inventory, outcomes } = this.context;
    const found = await this.find(ids);
    const localIds = found.flatMap(({ id, record }) =>
      record ? Object.keys(record.needs ?? {}) : (inventory.entries.get(id)?.record.creates ?? []),
    );
    await outcomes.load(withAllIds ? undefined : Array.from(new Set(localIds)));

    const result: ReadResult = { entries: [], taken: [], gone: [] };
    found.sort((a, b) => (a.record?.order ?? 0) - (b.record?.order ?? 0));
    for (const one of found) this.enter(one, result);
    return result;
  }

  /** Learns at once of the ids that other tabs have got, where their message may still be on its way. */
  async catchUpOnIds(gone: Entry[]): Promise<void> {
    const { context } = this;
    const { inventory, outcomes } = context;
    const creators = Array.from(this.awaited.keys())
      .flatMap((id) => inventory.entries.get(id) ?? [])
      .flatMap((entry) => inventory.withMembers(entry))
      .concat(gone)
      .filter(({ id, record, end }) => record.creates && !end && inventory.dependents.has(id))
      .sort(byOrder);
    await outcomes.load(creators.map(({ record }) => record.creates!));
    for (const creator of creators) {
      const known = outcomes.get(creator.record.creates!);
      if (known?.job === creator.id && known.outcome !== 'unreadable')
        context.list(passOnEnd(creator, known.outcome, known, context));
    }
  }

  /** Reads these jobs, and then those that they turn out to depend on. */
  private async find(ids: string[]): Promise<Found[]> {
    const { inventory, storage } = this.context;
    const found: Found[] = [];
    const seen = new Set<string>();
    const isDue = (id: string): boolean =>
      !inventory.entries.get(id)?.work && seen.size < seen.add(id).size;
    for (let due = ids.filter(isDue); due.length;) {
      const locks = await Promise.all(due.map((id) => this.lockIfFree(id)));
      const records = await storage.records.read(due);
      const round = due.map((id, index) => ({ id, lock: locks[index], record: records[index] }));
      for (const one of round) found.push(one);
      due = this.idsBehind(round).filter(isDue);
    }
    return found;
  }

  private async lockIfFree(id: string): Promise<HeldLock | undefined> {
    const awaited = this.awaited.get(id);
    if (awaited) return awaited.isGranted ? awaited.lock : undefined;
    const lock = this.context.locks.lock(`job/${id}`, true);
    return (await lock.granted) ? lock : undefined;
  }

  /** The jobs without which these cannot be understood. */
  private idsBehind(round: Found[]): string[] {
    const { entries } = this.context.inventory;
    const ids = round.flatMap(({ id, record }) => {
      const { needs = {}, ids: met = {} } = record ?? {};
      const creators = Object.keys(needs).flatMap((need) => (hasOwn(met, need) ? [] : needs[need]));
      const members = [record, entries.get(id)?.record].flatMap((one) =>
        one ? memberIdsOf(one) : [],
      );
      return creators
        .filter((creator) => !entries.has(creator))
        .concat(members.filter((member) => !entries.get(member)?.stuck));
    });
    // A job that looks unsent may have been merged into an older one since this tab read that.
    if (!round.some(({ lock, record }) => lock && record?.merges && !record.stages.length))
      return ids;
    return ids.concat(
      idsOf(
        Array.from(entries.values()).filter((entry) => isForeign(entry) && entry.record.merges),
      ),
    );
  }

  private enter({ id, lock, record }: Found, result: ReadResult): void {
    const { context } = this;
    const { inventory } = context;
    const known = inventory.entries.get(id);
    if (known) known.stuck = undefined;
    if (!record) {
      this.stopAwaiting(id, lock);
      if (!known) return;
      // Members that are still stored were split off before the leader ended.
      inventory.update(known, { ...known.record, group: undefined, dropped: undefined });
      result.gone.push(known);
      return;
    }

    const entry = known ?? inventory.add(id, record);
    inventory.update(entry, (entry.stored = record));
    inventory.noteOrder(record.order);
    context.needs.refresh(entry);
    result.entries.push(entry);
    // One tab takes a whole group. So a member is left to the tab that has the leader.
    const leader = inventory.leaderOf(entry);
    if (context.isClosed || (leader && isForeign(leader))) this.stopAwaiting(id, lock);
    else if (!lock) this.await(id);
    else {
      this.awaited.delete(id);
      this.jobs.adopt(entry, lock);
      result.taken.push(entry);
    }
    if (!entry.end) inventory.queues.place(entry);
    if (!known && !entry.work) this.endIfOver(entry, leader ?? entry);
  }

  /** Another tab's job that is first seen with an outcome has had its end action, or is about to. */
  private endIfOver(entry: Entry, { record: ending }: Entry): void {
    if (!ending.outcome) return;
    const { context } = this;
    const flow = context.settings.flowOf(ending.flow, ending.version);
    const idOutcome = idOutcomeOf(entry, ending, flow);
    passOnEnd(entry, ending.outcome, idOutcome, context);
    // With a full storage, a creator's record lingers.
    if (idOutcome || ending.group) context.inventory.queues.leave(entry);
  }

  private await(id: string): void {
    if (this.awaited.has(id)) return;
    const awaited = { lock: this.context.locks.lock(`job/${id}`), isGranted: false };
    this.awaited.set(id, awaited);
    void awaited.lock.granted.then((isGranted) => {
      awaited.isGranted = isGranted;
      if (isGranted && this.awaited.get(id) === awaited) this.context.readLater(id);
    });
  }

  private stopAwaiting(id: string, lock: HeldLock | undefined): void {
    (lock ?? this.awaited.get(id)?.lock)?.release();
    this.awaited.delete(id);
  }
}
