// An owner's stored answers, and a log of the writes that have succeeded. With those, an old answer
// can be brought up to date. Nothing here ever rejects, so a storage that fails never fails a read.
import { ignore } from '../core/input/values.js';
import type { Saved } from './changes.js';
import { copyData, decode, escapeText, type KeyValues, namesUnder } from './outbox.js';
import { openKeyValues, type OutboxStorage } from './outbox.js';

const MOST_ANSWERS = 200;
export const MOST_SAVED = 500;
const PUTS_BETWEEN_TRIMS = 25;

const [ANSWER, SAVED, CLOCK] = ['answer/', 'saved/', 'clock'];

export interface StoredAnswer {
  endpoint: string;
  /** When its fetch began. */
  at: number;
  data: unknown;
}

/** Each stored value has the format's number and a time. */
type Item<T> = T & { format: 1; at: number };

export class AnswerStore {
  /** Resolves once all that was asked for so far is done. Operations run one at a time, in order. */
  done: Promise<unknown> = Promise.resolve();
  private prefix: string;
  private items: KeyValues | undefined = undefined;
  private lastTime = 0;
  private puts = 0;

  constructor(
    private storage: OutboxStorage | undefined,
    owner: string,
    reducerPath: string,
  ) {
    this.prefix = `redux-orchestra/answers/${escapeText(owner)}/${escapeText(reducerPath)}/`;
  }

  /** A time that never repeats or goes back, also over a reload once `load` has ended. */
  now(): number {
    return (this.lastTime = Math.max(Date.now(), this.lastTime + 0.01));
  }

  /** Gives the log of successes. */
  async load(): Promise<Saved[]> {
    const loaded = await this.use(async (items) => {
      const [clock] = await this.read(items, [CLOCK]);
      this.lastTime = Math.max(this.lastTime, clock?.at ?? 0);
      return this.readAll<Saved>(items, SAVED);
    });
    return (loaded ?? []).filter(({ row }) => row);
  }

  get(key: string): Promise<StoredAnswer | undefined> {
    return this.use(async (items) => (await this.read<StoredAnswer>(items, [ANSWER + key]))[0]);
  }

  async getAll(): Promise<StoredAnswer[]> {
    return (await this.use((items) => this.readAll<StoredAnswer>(items, ANSWER))) ?? [];
  }

  /** If it cannot be stored, the older answer goes, since that would bring back what is gone. */
  put(key: string, answer: StoredAnswer): void {
    this.write(ANSWER + key, answer, (items) => this.remove(items, [ANSWER + key]));
  }

  /** If it cannot be stored, all answers go, since they would lack this write. */
  addSaved(saved: Saved): void {
    this.write(SAVED + saved.jobId, saved, (items) => this.removeAll(items, ANSWER));
  }

  delete(key: string): void {
    void this.use((items) => this.remove(items, [ANSWER + key]));
  }

  /** Makes room for a write. */
  deleteAnswers(): Promise<unknown> {
    return this.use((items) => this.removeAll(items, ANSWER));
  }

  /** With `isOwnerGone`, it leaves nothing stored. */
  close(isOwnerGone: boolean): void {
    if (isOwnerGone) void this.use((items) => this.removeAll(items, ''));
    void this.use(async (items) => items.close());
  }

  private write(name: string, value: { at: number }, orElse: (items: KeyValues) => unknown): void {
    const clock = { format: 1, at: this.lastTime };
    void this.use(async (items) => {
      try {
        const item = copyData({ format: 1, ...value }, name, false);
        await items.change([
          [this.prefix + name, item],
          [this.prefix + CLOCK, clock],
        ]);
      } catch {
        await orElse(items);
      }
    });
    if (this.puts++ % PUTS_BETWEEN_TRIMS === 0) void this.use((items) => this.trim(items));
  }

  /** The answers that are older than the log go first, or a crash would leave them without their writes. */
  private async trim(items: KeyValues): Promise<void> {
    const all = await this.names(items, '');
    const answerNames = all.filter((name) => name.startsWith(ANSWER));
    const savedNames = all.filter((name) => name.startsWith(SAVED));
    if (answerNames.length <= MOST_ANSWERS && savedNames.length <= MOST_SAVED) return;
    const newestFirst = async (names: string[]): Promise<{ name: string; at: number }[]> =>
      (await this.read(items, names))
        .map((item, index) => ({ name: names[index], at: item?.at ?? 0 }))
        .sort((a, b) => b.at - a.at);
    const oldSaved = (await newestFirst(savedNames)).slice(MOST_SAVED);
    const oldAnswers = (await newestFirst(answerNames)).filter(
      ({ at }, index) => index >= MOST_ANSWERS || at < oldSaved[0]?.at,
    );
    for (const old of [oldAnswers, oldSaved])
      await this.remove(
        items,
        old.map(({ name }) => name),
      );
  }

  private async names(items: KeyValues, start: string): Promise<string[]> {
    return namesUnder(this.prefix, await items.keys()).filter((name) => name.startsWith(start));
  }

  /** A value that is damaged, or in a newer format, counts as missing. */
  private async read<T>(items: KeyValues, names: string[]): Promise<(Item<T> | undefined)[]> {
    const values = await items.get(names.map((name) => this.prefix + name));
    return values.map((value) =>
      decode<Item<T>>(value, (item) => item.format === 1 && Number.isFinite(item.at) && item),
    );
  }

  private async readAll<T>(items: KeyValues, start: string): Promise<T[]> {
    const all = await this.read<T>(items, await this.names(items, start));
    return all.filter((item): item is Item<T> => !!item);
  }

  private async remove(items: KeyValues, names: string[]): Promise<void> {
    if (names.length) await items.change(names.map((name) => [this.prefix + name]));
  }

  private async removeAll(items: KeyValues, start: string): Promise<void> {
    await this.remove(items, await this.names(items, start));
  }

  private use<T>(operation: (items: KeyValues) => Promise<T>): Promise<T | undefined> {
    const result = this.done
      .then(() => operation((this.items ??= openKeyValues(this.storage))))
      .catch(ignore as () => undefined);
    this.done = result;
    return result;
  }
}
