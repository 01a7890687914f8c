import { createId, randomText, SPARE_KEY } from '../format/keys.js';
import type { KeyValues } from './keyValues.js';

// The spare room: a value that only takes up space, and is given up when the storage is too full
// for a job's progress. It begins with the mark of the last opening that has stored a job.

/** At seven characters a word, this is 16 kB. The text is random, so that no storage compresses it. */
const SPARE_WORDS = 2340;

export class Spare {
  private mark = `${createId()} `;

  constructor(private storage: KeyValues) {}

  /** Sees to it that the spare room is there. Says whether another tab may have stored a job since. */
  async claim(): Promise<boolean> {
    const [spare] = await this.storage.get([SPARE_KEY]);
    if (typeof spare === 'string' && spare.startsWith(this.mark)) return false;
    await this.storage.change([[SPARE_KEY, this.mark + randomText(SPARE_WORDS)]]);
    return true;
  }

  free(): Promise<unknown> {
    return this.storage.change([[SPARE_KEY]]);
  }
}
