// Finds any of thousands of ids in a text of megabytes, in one pass. It is the Rabin-Karp search: a
// rolling hash of the next 16 characters tells where an id may begin.

export const SHORTEST_ID = 16;

const BASE = 31;

/** What a character counts for in the hash by the time that it drops out. */
const OLDEST_WEIGHT = /* @__PURE__ */ Array.from({ length: SHORTEST_ID }).reduce<number>(
  (weight) => Math.imul(weight, BASE),
  1,
);

/** The hash of the 16 characters that end at `last`, from the hash of those that end one before. */
function roll(hash: number, text: string, last: number): number {
  const oldest = last < SHORTEST_ID ? 0 : text.charCodeAt(last - SHORTEST_ID);
  return (Math.imul(hash, BASE) + text.charCodeAt(last) - Math.imul(oldest, OLDEST_WEIGHT)) | 0;
}

function hashOfStart(id: string): number {
  let hash = 0;
  for (let last = 0; last < SHORTEST_ID; last++) hash = roll(hash, id, last);
  return hash;
}

export class IdSet {
  size = 0;
  private byHash = new Map<number, Set<string>>();
  /** An app's ids have few lengths, so none is ever taken out. */
  private lengths = new Set<number>();

  constructor(ids: string[] = []) {
    for (const id of ids) this.add(id);
  }

  add(id: string): void {
    const hash = hashOfStart(id);
    const ids = this.byHash.get(hash) ?? new Set<string>();
    if (!ids.has(id)) this.size++;
    this.byHash.set(hash, ids.add(id));
    this.lengths.add(id.length);
  }

  delete(id: string): void {
    const hash = hashOfStart(id);
    const ids = this.byHash.get(hash);
    if (!ids?.delete(id)) return;
    this.size--;
    if (!ids.size) this.byHash.delete(hash);
  }

  /** The length of the longest id that begins at this place, or 0. */
  lengthAt(text: string, at: number, hash: number): number {
    const ids = this.byHash.get(hash);
    if (!ids) return 0;
    const fits = (length: number): boolean =>
      at + length <= text.length && ids.has(text.slice(at, at + length));
    return Math.max(0, ...Array.from(this.lengths).filter(fits));
  }
}

/** From left to right. Where one id begins or holds another, only the longer counts. */
export function matchesIn(text: string, sets: IdSet[]): { id: string; at: number }[] {
  const matches = [];
  for (let last = 0, hash = 0, from = 0; last < text.length; last++) {
    hash = roll(hash, text, last);
    const at = last + 1 - SHORTEST_ID;
    if (at < from) continue;
    let length = 0;
    for (const set of sets) length = Math.max(length, set.lengthAt(text, at, hash));
    if (!length) continue;
    from = at + length;
    matches.push({ id: text.slice(at, from), at });
  }
  return matches;
}
