import { escapeText } from '../format/keys.js';
import type { JobRecord } from '../format/record.js';
import { type HeldLock, Tabs } from './tabs.js';

// Gives the jobs of each queue their turn, oldest first and one at a time, across tabs.

interface Ticket {
  order: number;
  /** Another tab's job has none. It only holds up the younger ones. */
  onTurn: (() => void) | undefined;
}

interface Queue {
  tickets: Ticket[];
  running?: { ticket: Ticket; lock: HeldLock };
}

export class Queues {
  private queues = new Map<string, Queue>();

  constructor(private tabs: Tabs) {}

  /** Puts a job into its queue, and gives the function that takes it out again. */
  join({ queue: name, order }: JobRecord, onTurn?: () => void): () => void {
    const queue = this.queues.get(name) ?? { tickets: [] };
    const { tickets } = queue;
    const ticket = { order, onTurn };
    let index = tickets.length;
    while (index && tickets[index - 1].order > order) index--;
    tickets.splice(index, 0, ticket);
    this.queues.set(name, queue);
    this.giveTurn(name, queue);

    return () => {
      tickets.splice(tickets.indexOf(ticket), 1);
      if (queue.running?.ticket === ticket) {
        queue.running.lock.release();
        queue.running = undefined;
      }
      if (tickets.length) this.giveTurn(name, queue);
      else this.queues.delete(name);
    };
  }

  /** A stuck job that is retried may be older than one that another tab is running. Hence the lock. */
  private giveTurn(name: string, queue: Queue): void {
    const [ticket] = queue.tickets;
    const { onTurn } = ticket;
    if (queue.running || !onTurn) return;
    const lock = this.tabs.lock(`queue/${escapeText(name)}`);
    queue.running = { ticket, lock };
    void lock.granted.then((isGranted) => isGranted && onTurn());
  }
}
