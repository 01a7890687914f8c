// Remembers the pieces of work of which something was found to be true, such as "it only watches".
// Each finding rests on some frames, its reasons, and is dropped when one of those changes.
import type { Frame } from '../runtime/frame.js';

export class Findings {
  private reasons = new WeakMap<Frame, Frame[]>();
  private restingOn = new WeakMap<Frame, Set<Frame>>();

  /** `onDrop` gets each piece that needs a new look. */
  constructor(private onDrop: (piece: Frame) => void) {}

  has(piece: Frame): boolean {
    return this.reasons.has(piece);
  }

  keep(piece: Frame, reasons: Frame[]): void {
    this.remove(piece);
    this.reasons.set(piece, reasons);
    for (const reason of reasons)
      this.restingOn.set(reason, (this.restingOn.get(reason) ?? new Set<Frame>()).add(piece));
  }

  remove(piece: Frame): void {
    this.reasons.get(piece)?.forEach((reason) => this.restingOn.get(reason)!.delete(piece));
    this.reasons.delete(piece);
  }

  dropFor(reason: Frame): void {
    this.restingOn.get(reason)?.forEach((piece) => {
      this.remove(piece);
      this.onDrop(piece);
    });
  }
}
