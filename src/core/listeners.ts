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

/** The listeners for one type. */
interface Shelf {
  all: Set<Listener>;
  /** The same as a list that never changes. It is made when an action needs it. */
  list: Listener[] | undefined;
}

const createShelf = (): Shelf => ({ all: new Set(), list: undefined });

const listOf = (shelf?: Shelf): Listener[] =>
  shelf ? (shelf.list ??= Array.from(shelf.all)) : NONE;

/** Listeners by the type that they wait for, so that an action only meets those that it may concern. */
export class Listeners {
  private byType = new Map<unknown, Shelf>();
  private untyped = createShelf();
  /** How many have ever been added. */
  count = 0;

  get isEmpty(): boolean {
    return !this.byType.size && !this.untyped.all.size;
  }

  add(frame: Frame, interest: Interest, since: number): Listener {
    const order = this.count++;
    const listener = { interest, frame, order, since, table: this, isSpent: false, rounds: 0 };
    const addTo = (shelf: Shelf): Shelf => {
      shelf.all.add(listener);
      shelf.list = undefined;
      return shelf;
    };
    if (!interest.types) addTo(this.untyped);
    else
      for (const type of interest.types)
        this.byType.set(type, addTo(this.byType.get(type) ?? createShelf()));
    return listener;
  }

  delete(listener: Listener): void {
    const { types } = listener.interest;
    const empties = (shelf?: Shelf): boolean => {
      if (!shelf?.all.delete(listener)) return false;
      shelf.list = undefined;
      return !shelf.all.size;
    };
    listener.isSpent = true;
    if (!types) empties(this.untyped);
    else for (const type of types) if (empties(this.byType.get(type))) this.byType.delete(type);
  }

  /** Those that an action of this type may concern, oldest first. */
  of(type: unknown): Listener[] {
    const typed = this.byType.size ? listOf(this.byType.get(type)) : NONE;
    const others = listOf(this.untyped);
    if (!others.length) return typed;
    return typed.length ? typed.concat(others).sort((a, b) => a.order - b.order) : others;
  }
}
