import { decodeIdOutcome, type IdOutcome } from '../format/encoding.js';
import { namesUnder, prefixOf } from '../format/keys.js';
import type { KeyValues } from './keyValues.js';

// What has become of one owner's local ids, as it is stored: one key for each id.

export class IdStore {
  private prefix: string;

  constructor(
    private storage: KeyValues,
    owner: string,
    private onDamage: (key: string) => void,
  ) {
    this.prefix = prefixOf(owner, 'ids');
  }

  async ids(): Promise<string[]> {
    return namesUnder(this.prefix, await this.storage.keys());
  }

  /** Leaves out the ids that are not there. */
  async read(ids: string[]): Promise<IdOutcome[]> {
    const values = await this.storage.get(ids.map((id) => this.prefix + id));
    return ids.flatMap((id, index) =>
      values[index] == null ? [] : [decodeIdOutcome(id, values[index]) ?? this.damaged(id)],
    );
  }

  write(outcomes: IdOutcome[]): Promise<unknown> {
    return this.storage.change(outcomes.map((outcome) => [this.prefix + outcome.id, outcome]));
  }

  remove(ids: string[]): Promise<unknown> {
    return this.storage.change(ids.map((id) => [this.prefix + id]));
  }

  private damaged(id: string): IdOutcome {
    this.onDamage(this.prefix + id);
    return { id, job: '', order: 0, outcome: 'unreadable', isLocalOnly: true };
  }
}
