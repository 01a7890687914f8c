import { ignore } from '../../core/input/values.js';
import { Status, valueOf } from '../../core/kernel/outcome.js';
import { CATCH_ALL, SHIELDED } from '../../core/plan/catches.js';
import { Plan } from '../../core/plan/plan.js';
import type { Scope } from '../../core/plan/scope.js';
import { lookUp, provide, stateOf, type StateKey } from '../../core/plan/state.js';
import { stopAll } from '../../core/runtime/frame.js';
import { becomeReturned } from '../callbacks/returned.js';
import { JOURNAL, type Journal } from './journal.js';
import { rollbackError, type FailedUndo } from './rollbackError.js';

export interface Write {
  /** When its step succeeded. Journals hand their writes over late, so lists get sorted. */
  order: number;
  /** How many journals hold it. Shared work's write is undone when none of its callers wants it. */
  owners: number;
  undo: Plan;
}

const CLOCK: StateKey<{ now: number }> = 'writes';

export function createWrite(scope: Scope, createUndo: () => unknown): Write {
  const undo = new Plan('undo', (own) => becomeReturned(own, createUndo(), 'undoable'));
  return { order: ++stateOf(scope, CLOCK, () => ({ now: 0 })).now, owners: 1, undo };
}

export const writesAround = (scope: Scope): Writes | undefined =>
  lookUp(scope, JOURNAL) as Writes | undefined;

/** The journal of a transaction, or of a part of one. */
export class Writes implements Journal {
  list: Write[] = [];

  /** `transactions` are those that the writes belong to: several, below `shared`. */
  constructor(readonly transactions: () => Scope[]) {}

  nest(scope: Scope, callers?: () => Scope[]): Writes {
    const outers = (): (Writes | undefined)[] => (callers ? callers().map(writesAround) : [this]);
    const inner = new Writes(() => outers().flatMap((outer) => outer?.transactions() ?? []));
    provide(scope, JOURNAL, inner);
    scope.defer(() => inner.handTo(outers()));
    return inner;
  }

  /** A caller outside any transaction never lets go of its share, so the write stays. */
  handTo(outers: (Writes | undefined)[]): void {
    for (const write of this.list.splice(0)) {
      write.owners += outers.length - 1;
      for (const outer of outers) outer?.list.push(write);
    }
  }

  get goesOn(): boolean {
    const all = this.transactions();
    return !all.length || all.some(({ status }) => !status);
  }

  takeBack(scope: Scope, cause: unknown, then: () => void = ignore, writes = this.list): void {
    if (!writes.length) return then();
    const onFailure = (undo: FailedUndo): void => {
      const all = this.transactions();
      stopAll(all.length ? all : [scope], Status.RollbackFailed, rollbackError(cause, [undo]));
    };
    undoAll(
      scope,
      writes,
      () => this.goesOn,
      onFailure,
      () => scope.resume(then),
    );
  }
}

/** Takes writes from the list and undoes them, newest first, one at a time and safe from abort. */
export function undoAll(
  scope: Scope,
  writes: Write[],
  goesOn: () => boolean,
  onFailure: (undo: FailedUndo) => void,
  then: () => void,
): void {
  const run = (own: Scope): void => {
    const next = (): void => {
      let write;
      do write = goesOn() ? writes.pop() : undefined;
      while (write && --write.owners);
      if (!write) return own.succeed();
      own.run(
        write.undo,
        (value, status) => {
          if (status !== Status.Succeeded) onFailure({ error: valueOf(status, value) });
          next();
        },
        CATCH_ALL,
      );
    };
    // An undo is no part of the transaction that it takes back.
    provide(own, JOURNAL, undefined);
    writes.sort((a, b) => a.order - b.order);
    next();
  };
  scope.run(new Plan('rollback', run), then, SHIELDED);
}
