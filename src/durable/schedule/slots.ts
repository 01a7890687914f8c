// What may be sent now. A request needs a slot: there are `concurrency` of them, and none is given
// out while the outbox is paused.

export interface SlotUser {
  wake(): void;
}

export class Slots {
  private taken = new Set<SlotUser>();
  /** The longest waiter first. */
  private waiting = new Set<SlotUser>();
  private stops = 0;
  private stopped = new Set<SlotUser>();

  constructor(
    private concurrency: number,
    private isPaused: () => boolean,
  ) {}

  /** Whether `stop` is in force. If so, the user is woken when it ends. */
  areStoppedFor(user: SlotUser): boolean {
    if (this.stops) this.stopped.add(user);
    return this.stops > 0;
  }

  /** Says whether the user has a slot. If not, it waits in line, and is woken when it has one. */
  take(user: SlotUser): boolean {
    const isOpen = this.isOpen();
    if (!isOpen) this.taken.delete(user);
    if (!this.taken.has(user)) this.waiting.add(user);
    if (isOpen) this.handOut();
    return this.taken.has(user);
  }

  /** Gives back the user's slot, or its place in line. */
  free(user: SlotUser): void {
    this.waiting.delete(user);
    if (this.taken.delete(user)) this.reopen();
  }

  /** Hands out the free slots, unless something still stands against that. */
  reopen(): void {
    if (this.waiting.size && this.isOpen()) this.handOut();
  }

  /** Gives out no slot until the returned function is called, as while jobs are chosen for a cancel. */
  stop(): () => void {
    let isOver = false;
    this.stops++;
    return () => {
      if (isOver) return;
      isOver = true;
      this.stops--;
      this.stopped.forEach((user) => user.wake());
      this.stopped.clear();
      this.reopen();
    };
  }

  private isOpen(): boolean {
    return !this.stops && !this.isPaused();
  }

  private handOut(): void {
    while (this.waiting.size && this.taken.size < this.concurrency) {
      const user = this.waiting.values().next().value!;
      this.waiting.delete(user);
      this.taken.add(user);
      user.wake();
    }
  }
}
