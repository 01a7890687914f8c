import { JobList } from '../listing/jobList.js';
import type { OutboxHost, Settings } from '../model/contracts.js';
import type { OwnerStorage } from '../storage/openStorage.js';
import type { Lasting } from './context.js';
import { FrozenJobs } from './frozenJobs.js';
import { Opening } from './opening.js';

// An outbox has one opening at a time. This follows the page as it is left, frozen and shown again.

export class Openings {
  current: Opening;
  /** It exists once the outbox is closing. */
  closed: Promise<void> | undefined = undefined;
  private lasting: Lasting;
  private frozenJobs = new FrozenJobs();
  /** It exists while the page is frozen, and has those who wait for that to end. */
  private onThaw: (() => void)[] | undefined = undefined;

  /** `previous` is the closing of the store's outbox before this one. */
  constructor(settings: Settings, host: OutboxHost, storage: OwnerStorage, previous: unknown) {
    const jobList = new JobList(host);
    this.lasting = { settings, host, storage, jobList, knownIds: new Map(), reported: new Set() };
    this.current = new Opening(this.lasting, this.frozenJobs, previous, false);
  }

  /** Gives the opening that goes on after one that a freeze has closed, if there is one. */
  async successorOf(opening: Opening): Promise<Opening | undefined> {
    if (!opening.jobs.isFrozen) return undefined;
    if (opening === this.current) await new Promise<void>((resolve) => this.onThaw!.push(resolve));
    return opening === this.current ? undefined : this.current;
  }

  restoreList(): void {
    this.lasting.jobList.restore();
  }

  /** The page has been left. It may be shown again, from the back-forward cache. */
  hide(): void {
    this.giveUpFreeze();
    this.current.hide();
    this.lasting.reported.clear();
    this.lasting.jobList.suspend();
  }

  /** Says whether a new opening has begun. So does `resume`. */
  show(): boolean {
    if (!this.current.isClosed || this.closed) return false;
    const isAfterFreeze = !!this.onThaw;
    this.current = new Opening(this.lasting, this.frozenJobs, this.current.close(), isAfterFreeze);
    this.thaw();
    return true;
  }

  /** A page that goes into the back-forward cache is left first, and stays so until it is shown. */
  freeze(): void {
    if (this.current.isHidden) return;
    if (!this.closed) {
      this.onThaw = [];
      this.current.jobs.isFrozen = true;
    }
    this.current.hide();
  }

  resume(): boolean {
    return !!this.onThaw && this.show();
  }

  close(): Promise<void> {
    if (this.closed) return this.closed;
    const { jobList, storage } = this.lasting;
    this.current.jobs.isFrozen = false;
    this.thaw();
    this.closed = Promise.all([jobList.close(), this.current.close()]).then(() => {
      this.frozenJobs.suspendAll();
      storage.items.close();
    });
    return this.closed;
  }

  private giveUpFreeze(): void {
    this.current.jobs.isFrozen = false;
    this.frozenJobs.suspendAll();
    this.thaw();
  }

  private thaw(): void {
    this.onThaw?.forEach((resolve) => resolve());
    this.onThaw = undefined;
  }
}
