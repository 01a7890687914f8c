import { createId, randomText, RESERVE_KEY, WRITER_KEY } from '../format/keys.js';
import type { Change, KeyValues } from './keyValues.js';

// The two values that are written before a new job. The reserve only takes up room, and is freed when
// the storage is too full for a job's progress. The writer's id tells which tab has last stored a job.

/** At seven characters a word, this is 16 kB. The text is random, so that no storage compresses it. */
const RESERVE_WORDS = 2340;

export class Reserve {
  private writerId = createId();

  constructor(private storage: KeyValues) {}

  /** Sees to it that the reserve is there. Says whether another tab may have stored a job since the last call. */
  async claim(hasOtherTabs: boolean): Promise<boolean> {
    const keys = hasOtherTabs ? [RESERVE_KEY, WRITER_KEY] : [RESERVE_KEY];
    const [reserve, writerId] = await this.storage.get(keys);
    const changes: Change[] = [];
    // A tab of release 0.4 puts its own id and a space in front of the reserve, and looks for them there.
    if (typeof reserve !== 'string' || reserve.includes(' '))
      changes.push([RESERVE_KEY, randomText(RESERVE_WORDS)]);
    if (hasOtherTabs && writerId !== this.writerId) changes.push([WRITER_KEY, this.writerId]);
    if (changes.length) await this.storage.change(changes);
    return changes.length > 0;
  }

  free(): Promise<unknown> {
    return this.storage.change([[RESERVE_KEY]]);
  }

  /** Makes every tab's next `claim` say yes. */
  forgetWriter(): Promise<unknown> {
    return this.storage.change([[WRITER_KEY]]);
  }
}
