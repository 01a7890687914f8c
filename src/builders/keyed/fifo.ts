// A first-in, first-out list. An array or a `Set` gets slow when its front is taken again and again.

/** Where a value stands in a `Fifo`. */
export interface Place<T> {
  readonly value: T;
  previous: Place<T> | undefined;
  next: Place<T> | undefined;
}

/** Every operation takes constant time. */
export class Fifo<T> {
  size = 0;
  first: Place<T> | undefined = undefined;
  private last: Place<T> | undefined = undefined;

  add(value: T): Place<T> {
    const place: Place<T> = { value, previous: this.last, next: undefined };
    if (this.last) this.last.next = place;
    else this.first = place;
    this.size++;
    return (this.last = place);
  }

  /** It does nothing for a value that has left already. */
  delete(place: Place<T>): void {
    const { previous, next } = place;
    if (!previous && this.first !== place) return;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    place.previous = place.next = undefined;
    this.size--;
  }

  /** Removes the oldest value, and gives it. */
  take(): T | undefined {
    const { first } = this;
    if (first) this.delete(first);
    return first?.value;
  }
}
