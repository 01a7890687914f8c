// Finds the pieces of work that the waiting `cancelAll` steps have to abort. Each leaves alone its own
// work, the runs that only watch, and the watchers' steps that another's shield has set off.
import type { Scope } from '../plan/scope.js';
import type { Frame } from '../runtime/frame.js';
import { waitingFor } from './ancestors.js';
import { Findings } from './findings.js';
import { OrderedSet } from './orderedSet.js';
import { closeServices } from './services.js';
import { shieldsBehind } from './setOff.js';
import { isReturned, type StoreWork, type Tracker } from './storeWork.js';
import { isAround } from './walk.js';

/** `isNew` is false if all of the work was there at the last sweep that found anything new. */
export type Abort = (running: Scope[], isNew: boolean) => void;

interface Sweeper {
  asker: Frame;
  abort: Abort;
  /** The pieces with a lower number are not new to it. */
  known: number;
}

function isTarget(piece: Frame, asker: Frame): boolean {
  if (piece.status || isAround(piece, asker)) return false;
  return shieldsBehind(piece).every((shield) => isAround(shield, asker));
}

export class Sweeps implements Tracker {
  private sweepers = new OrderedSet<Sweeper>();
  /** The pieces that a waiting `cancelAll` has yet to see. */
  private fresh = new Set<Frame>();
  /** Those that each has left alone. A new `cancelAll` may not. */
  private passed = new Set<Frame>();
  /** The watchers' steps that were left alone for the sake of a shield. */
  private spared = new Findings((piece) => this.reconsider(piece));
  private pieceNumber = new Numbering();
  private parentNumber = new Numbering();

  constructor(private work: StoreWork) {
    this.parentNumber.of(work.root);
    work.watchers.forEach((watcher) => this.parentNumber.of(watcher));
    work.addTracker(this);
  }

  reconsider(piece: Frame): void {
    this.pieceNumber.of(piece);
    this.passed.delete(piece);
    this.fresh.add(piece);
  }

  onChange(frame: Frame): void {
    if (this.work.watchers.has(frame)) this.parentNumber.of(frame);
    if (!frame.status) return;
    this.forget(frame);
    if (frame.isCompleted) this.spared.dropFor(frame);
    // A caller leaves shared work with an asker in it, so what is above it may be no asker's own now.
    if (this.work.askerPaths.has(frame.awaited))
      waitingFor(frame).forEach((above) => this.passed.has(above) && this.reconsider(above));
  }

  onAskerBelow(frame: Frame): void {
    this.spared.dropFor(frame);
  }

  /** Adds a `cancelAll` and makes its first sweep. Says whether that found anything. */
  add(asker: Frame, abort: Abort): boolean {
    const sweeper = { asker, abort, known: 0 };
    this.sweepers.add(sweeper);
    asker.defer(() => this.sweepers.delete(sweeper));
    const services = closeServices(asker);
    return this.sweep(sweeper, services, this.sift(this.fresh).concat(this.sift(this.passed)));
  }

  /** Shows the fresh pieces to one `cancelAll` after the other, until all of them have stopped. */
  look(): void {
    let pieces: Frame[] | undefined;
    for (const sweeper of this.sweepers.values()) {
      const services = closeServices(sweeper.asker);
      pieces ??= this.takeFresh();
      this.sweep(sweeper, services, pieces);
      pieces = pieces.filter((piece) => !piece.status);
      if (!pieces.length) return;
    }
  }

  private takeFresh(): Frame[] {
    const pieces = this.sift(this.fresh);
    this.fresh.clear();
    for (const piece of pieces) this.passed.add(piece);
    return pieces;
  }

  /** It aborts the runs, oldest first, and then the steps of each watcher. */
  private sweep(sweeper: Sweeper, services: Scope[], pieces: Frame[]): boolean {
    const { parentNumber, pieceNumber } = this;
    const targets = pieces.filter((piece) => isTarget(piece, sweeper.asker));
    if (!services.length && !targets.length) return false;
    const isNew = !!services.length || targets.some((one) => pieceNumber.of(one) >= sweeper.known);
    if (isNew) sweeper.known = pieceNumber.count;
    targets.sort(
      (a, b) =>
        parentNumber.of(a.parent!) - parentNumber.of(b.parent!) ||
        pieceNumber.of(a) - pieceNumber.of(b),
    );
    sweeper.abort(services.concat(targets), isNew);
    return true;
  }

  /** Drops the pieces that no `cancelAll` may abort, and gives the others. */
  private sift(pieces: Set<Frame>): Frame[] {
    const { root, askerPaths } = this.work;
    pieces.forEach((piece) => {
      if (piece.status || isReturned(piece)) return this.forget(piece);
      if (piece.parent === root && this.work.onlyWatches(piece)) return this.forget(piece);
      const shields = shieldsBehind(piece);
      this.spared.keep(piece, shields);
      if (shields.some((shield) => !askerPaths.has(shield))) pieces.delete(piece);
    });
    return Array.from(pieces);
  }

  private forget(piece: Frame): void {
    this.fresh.delete(piece);
    this.passed.delete(piece);
    this.spared.remove(piece);
  }
}

/** Numbers steps in the order in which it first gets them. */
class Numbering {
  count = 0;
  private numbers = new WeakMap<Scope, number>();

  of(step: Scope): number {
    if (!this.numbers.has(step)) this.numbers.set(step, this.count++);
    return this.numbers.get(step)!;
  }
}
