import type { Frame } from './frame.js';
import type { UnknownAction } from './types.js';

/** What a step asks to hear. */
export interface Interest {
  /** The types that can match. Without them, every action is tested. */
  types?: readonly unknown[];
  /** Gives what `hear` is to get, or something falsy if the action does not match. */
  test(action: UnknownAction, state: unknown): unknown;
  /** Runs as the step's own code. */
  hear: (match: unknown) => void;
  /** `abort` is heard before all else, and `every` stays after a match. */
  role: 'abort' | 'once' | 'every';
}

export interface Listener {
  interest: Interest;
  frame: Frame;
  /** Counts up as listeners are added. */
  order: number;
  /** It has no ear for the actions up to this number. */
  since: number;
  table: Listeners;
  /** It has been taken out of its table. */
  isSpent: boolean;
  /** How often in a row it has heard an action that it set off itself. */
  rounds: number;
}

const NONE: Listener[] = [];

/** Listeners by the type that they wait for, so that an action only meets those that it may concern. */
export class Listeners {
  /** Those without types are under `undefined`. */
  private byType = new Map<unknown, Set<Listener>>();
  /** How many have ever been added. */
  count = 0;

  get isEmpty(): boolean {
    return !this.byType.size;
  }

  add(frame: Frame, interest: Interest, since: number): Listener {
    const order = this.count++;
    const listener = { interest, frame, order, since, table: this, isSpent: false, rounds: 0 };
    for (const type of interest.types ?? [undefined]) {
      this.byType.set(type, (this.byType.get(type) ?? new Set<Listener>()).add(listener));
    }
    return listener;
  }

  delete(listener: Listener): void {
    listener.isSpent = true;
    for (const type of listener.interest.types ?? [undefined]) {
      const all = this.byType.get(type);
      if (all?.delete(listener) && !all.size) this.byType.delete(type);
    }
  }

  /** Those that an action of this type may concern, oldest first. */
  of(type: unknown): Listener[] {
    if (!this.byType.size) return NONE;
    const typed = this.byType.get(type);
    const others = this.byType.get(undefined);
    if (!typed && !others) return NONE;
    const found: Listener[] = [];
    const add = (listener: Listener): unknown => found.push(listener);
    typed?.forEach(add);
    others?.forEach(add);
    return typed && others ? found.sort((a, b) => a.order - b.order) : found;
  }
}
