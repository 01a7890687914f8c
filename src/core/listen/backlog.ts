// Finds the next action of a type among those that are still to be heard. Without it, each new
// listener would read them all, and a burst of actions would take quadratic time.
import type { Envelope } from './envelope.js';

export class Backlog {
  private byType = new Map<unknown, Envelope[]>();

  /** `last` is the newest envelope that has been filed, or the one before the first. */
  constructor(public last: Envelope) {}

  /** The first envelope after `after` whose action has one of the types. */
  find(types: readonly unknown[], after: Envelope): Envelope | undefined {
    this.fileNew();
    let first: Envelope | undefined;
    for (const type of types) {
      const found = firstAfter(this.byType.get(type) ?? [], after.number);
      if (found && !(first && first.number < found.number)) first = found;
    }
    return first;
  }

  private fileNew(): void {
    while (this.last.next) {
      const type = (this.last = this.last.next).action?.type;
      if (!this.byType.has(type)) this.byType.set(type, []);
      this.byType.get(type)!.push(this.last);
    }
  }
}

/** A binary search, since the list is in the order of dispatch. */
function firstAfter(list: Envelope[], number: number): Envelope | undefined {
  let low = 0;
  for (let high = list.length; low < high;) {
    const middle = (low + high) >> 1;
    if (list[middle].number > number) high = middle;
    else low = middle + 1;
  }
  return list[low];
}
