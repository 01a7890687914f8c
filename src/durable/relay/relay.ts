import { setTimer } from '../../builders/time/timer.js';
import { Commands } from '../commands/commands.js';
import { RemoteCommands } from '../commands/remoteCommands.js';
import type { IdOutcome } from '../format/encoding.js';
import { IdOutcomes } from '../ids/idOutcomes.js';
import { Needs } from '../ids/needs.js';
import { NewJobs } from '../intake/newJobs.js';
import { OtherTabs } from '../intake/otherTabs.js';
import { StoredJobs } from '../intake/storedJobs.js';
import { Creators } from '../jobs/creators.js';
import type { FrozenJobs } from '../jobs/frozenJobs.js';
import type { Parts } from '../jobs/parts.js';
import { RelatedJobs } from '../jobs/relatedJobs.js';
import { Saver } from '../jobs/saver.js';
import { JobList } from '../listing/jobList.js';
import type { OutboxHost, Row, Settings } from '../model/contracts.js';
import type { Job } from '../model/job.js';
import { JobTable } from '../model/jobTable.js';
import type { Message } from '../model/messages.js';
import { Queues } from '../schedule/queues.js';
import { Slots } from '../schedule/slots.js';
import type { OwnerStorage } from '../storage/openStorage.js';
import type { Records } from '../storage/records.js';
import { Reserve } from '../storage/reserve.js';
import { Channel } from '../tabs/channel.js';
import { Locks } from '../tabs/locks.js';
import { SilentTabs } from '../tabs/silentTabs.js';
import { hasLocks, type Page } from '../tabs/page.js';

// A relay takes jobs from the storage to the server, for as long as the page is active. A page that
// comes back gets a new one, since other tabs may have changed anything. This file only wires it up.

/** How long a closing outbox waits for another tab's lock, in ms. */
const LOCK_WAIT = 10_000;

/** What all relays of one outbox share. */
export interface Outbox {
  readonly settings: Settings;
  readonly host: OutboxHost;
  readonly storage: OwnerStorage;
  /** These two are missing where there can be no other tabs. */
  readonly lockManager: LockManager | undefined;
  readonly BroadcastChannel: typeof BroadcastChannel | undefined;
  readonly rows: Map<string, Row>;
  readonly knownIds: Map<string, IdOutcome>;
  readonly frozenJobs: FrozenJobs;
  readonly reported: Set<string>;
  /** Another tab has taken the locks of the newest relay. */
  onStolen(): void;
}

export class Relay {
  readonly parts: Parts;
  readonly records: Records;
  readonly storedJobs: StoredJobs;
  readonly newJobs: NewJobs;
  readonly commands: Commands;
  private otherTabs: OtherTabs;
  private remote: RemoteCommands;
  private silentTabs: SilentTabs;

  /** It begins to read once `previous`, the stop of the relay before it, has resolved. */
  constructor(
    private outbox: Outbox,
    previous: unknown,
    isAfterFreeze: boolean,
  ) {
    const { records, items } = outbox.storage;
    const reserve = new Reserve(items);
    const parts = (this.parts = this.createParts(reserve, previous));
    this.records = records;
    this.silentTabs = new SilentTabs(parts.locks, () => parts.channel.post({ kind: 'call' }));
    this.otherTabs = new OtherTabs(parts);
    this.storedJobs = new StoredJobs(parts, records, this.otherTabs, isAfterFreeze);
    this.newJobs = new NewJobs(parts, records, reserve, this.storedJobs, this.otherTabs);
    this.remote = new RemoteCommands(parts, this.silentTabs);
    this.commands = new Commands(parts, this.storedJobs, this.remote);
    parts.channel.listen(
      (ids) => parts.locks.areShared && ids.forEach((id) => this.storedJobs.readLater(id)),
      (message) => this.hear(message),
    );
  }

  /** Once the page is not active, this makes each job see that. Resolves when the locks are released. */
  async stop(): Promise<void> {
    const { jobs, locks, page } = this.parts;
    this.otherTabs.stop();
    for (const work of jobs.works()) work.wake();
    jobs.notify();
    const isWaiting = locks.areShared && hasLocks(page);
    const clearTimer = isWaiting && setTimer(LOCK_WAIT, () => locks.stopWaiting());
    await this.storedJobs.listed;
    // A page that was left may make more jobs meanwhile.
    const running = (): Promise<void>[] => jobs.works().flatMap(({ done }) => done ?? []);
    while (running().length) await Promise.all(running());
    if (clearTimer) clearTimer();
    await this.leaveTabs();
  }

  /** A page that is left or frozen stops within this turn of the event loop, and would keep its locks. */
  releaseAtOnce(): void {
    void this.leaveTabs();
    for (const { attempt } of this.parts.jobs.works()) attempt?.abort();
    this.newJobs.storeBeforeUnload();
  }

  private leaveTabs(): Promise<unknown> {
    this.silentTabs.stop();
    this.parts.channel.close();
    return this.parts.locks.close();
  }

  private hear(message: Message): void {
    const { locks, page, host, channel } = this.parts;
    if (message.kind === 'call') return channel.post({ kind: 'alive', tabId: locks.tabId });
    if (message.kind === 'alive') return this.silentTabs.onAlive(message.tabId);
    // Any other message waits for the reading that is under way, which may be about the same job.
    const handle = (): void => {
      if (page.state !== 'active' || !locks.areShared) return;
      if (message.kind === 'ended') this.otherTabs.onEnded(message);
      if (message.kind === 'ask') this.commands.onMessage(message);
      if (message.kind === 'answer') this.remote.onReply(message);
    };
    locks.inOrder(handle).catch(host.fail);
  }

  private createParts(reserve: Reserve, previous: unknown): Parts {
    const { settings, host, storage, frozenJobs, reported, ...outbox } = this.outbox;
    const { prefix } = storage.records;
    const page: Page = { state: 'active' };
    const events = {
      fail: host.fail,
      onStolen: outbox.onStolen,
      onWait: () => this.silentTabs.watch(),
    };
    const locks = new Locks(outbox.lockManager, prefix, events, previous);
    const queues = new Queues<Job>(locks);
    const slots = new Slots(settings.concurrency, host.isPaused);
    const jobs = new JobTable(queues, slots, settings.flows);
    const idOutcomes = new IdOutcomes(outbox.knownIds, storage.ids, jobs);
    const needs = new Needs(jobs, idOutcomes, host.report);
    const saver = new Saver(storage.records, reserve, jobs, locks, page, host.fail);
    return {
      ...{ settings, host, frozenJobs, reported },
      ...{ page, locks, queues, slots, jobs, idOutcomes, needs, saver },
      channel: new Channel(outbox.BroadcastChannel, prefix),
      list: new JobList(outbox.rows, jobs, host, page, settings.listsIds ? idOutcomes : undefined),
      creators: new Creators(idOutcomes, jobs, saver, page, host.fail),
      related: new RelatedJobs(jobs, needs, idOutcomes, (id) => this.storedJobs.readLater(id)),
    };
  }
}
