// Holds pieces of work about which something is known, until a frame that this rests on changes.
import type { Frame } from '../runtime/frame.js';

export class Shelf {
  private reasons = new WeakMap<Frame, Frame[]>();
  private restingOn = new WeakMap<Frame, Set<Frame>>();

  /** `onWake` gets each piece that needs a new look. */
  constructor(private onWake: (piece: Frame) => void) {}

  has(piece: Frame): boolean {
    return this.reasons.has(piece);
  }

  put(piece: Frame, reasons: Frame[]): void {
    this.remove(piece);
    this.reasons.set(piece, reasons);
    for (const reason of reasons)
      this.restingOn.set(reason, (this.restingOn.get(reason) ?? new Set<Frame>()).add(piece));
  }

  remove(piece: Frame): void {
    this.reasons.get(piece)?.forEach((reason) => this.restingOn.get(reason)!.delete(piece));
    this.reasons.delete(piece);
  }

  wake(reason: Frame): void {
    this.restingOn.get(reason)?.forEach((piece) => {
      this.remove(piece);
      this.onWake(piece);
    });
  }
}
