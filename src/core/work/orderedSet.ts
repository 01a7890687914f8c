// A set that stays fast when its oldest values leave first, which a `Set` does not.
import { Fifo, type Place } from '../plan/fifo.js';

export class OrderedSet<T> {
  private order = new Fifo<T>();
  private places = new Map<T, Place<T>>();

  get size(): number {
    return this.places.size;
  }

  /** A value that is there already keeps its place. */
  add(value: T): void {
    if (!this.places.has(value)) this.places.set(value, this.order.add(value));
  }

  delete(value: T): boolean {
    const place = this.places.get(value);
    if (place) this.order.delete(place);
    return this.places.delete(value);
  }

  /** Oldest first. If the loop deletes the value that it is at, it starts again from the front. */
  *values(): IterableIterator<T> {
    for (let place = this.order.first; place;) {
      yield place.value;
      place = this.places.get(place.value) === place ? place.next : this.order.first;
    }
  }

  /**
   * Whether a value passes the test, which may also delete that value. One that fails goes to the
   * back, so that the next search does not begin with it.
   */
  some(test: (value: T) => boolean): boolean {
    for (let left = this.size; left > 0; left--) {
      const { value } = this.order.first!;
      if (test(value)) return true;
      if (this.delete(value)) this.add(value);
    }
    return false;
  }
}
