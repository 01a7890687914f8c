// Keeps the writes in the data of RTK Query's cache. For each entry it remembers what it has put there.
import type { Report } from './changes.js';
import type { Query } from './declaration.js';
import { withServerIds } from './localIds.js';
import { isSameData } from './outbox.js';
import {
  applyChanges,
  type Change,
  concerns,
  findRow,
  hasOtherRow,
  type Row,
  takeBack,
  type Target,
  type Undo,
  withoutDoubles,
} from './overlay.js';
import type { Cache, CacheEntry, QueryAction } from './toolkit.js';
import type { Standing, WriteLog } from './writeLog.js';

/** What an entry's data is made of. */
export interface Basis {
  /** The data has the writes that were saved until this time. */
  since: number;
  /** For each of the query's views, how to take the unsent writes out again. */
  undos: Undo[][];
  /** Why the last answer did not come from the server, if it did not. */
  source?: Standing | 'stored';
  isNextPage?: boolean;
}

interface Entry extends Basis {
  /** The data as it was last left. */
  data?: unknown;
  /** The basis of the answer that is on its way. */
  fetch?: Basis;
}

export class CacheOverlay {
  /** By cache key. */
  readonly entries = new Map<string, Entry>();

  constructor(
    private queries: Map<string, Query>,
    private cache: Cache,
    private log: WriteLog,
    private now: () => number,
    private report: Report,
  ) {}

  onQueryAction({ endpointName, queryCacheKey, phase, isNextPage }: QueryAction): void {
    const query = this.queries.get(endpointName);
    if (!query) return;
    const entry = this.entryOf(queryCacheKey);
    const { fetch, undos, source } = entry;
    if (phase === 'pending') {
      entry.fetch = isNextPage
        ? { since: entry.since, undos, source, isNextPage }
        : { since: this.now(), undos: [] };
    } else if (fetch) {
      Object.assign(entry, { source: fetch.source, fetch: undefined });
      // `merge` joins the answer to the data as it is now.
      if (phase === 'fulfilled')
        Object.assign(entry, {
          since: fetch.since,
          undos: query.endpoint.hasMerge ? undos : fetch.undos,
          data: undefined,
        });
    }
  }

  /** Patches each entry whose data has changed, or that the changes to the writes concern. */
  update(): void {
    const { cache, entries } = this;
    const added = this.log.takeAdded();
    for (const key of Array.from(entries.keys())) if (!cache.entries[key]) entries.delete(key);
    for (const key of Object.keys(cache.entries)) {
      const cached = cache.entries[key];
      const query = cached?.data !== undefined && this.queries.get(cached.endpointName);
      if (!query) continue;
      const entry = this.entryOf(key);
      if (entry.data === cached.data && added && !this.isConcerned(query, cached, added)) continue;
      const data = this.withWrites(query, cached.originalArgs, cached.data, entry);
      entry.data = isSameData(data, cached.data) ? cached.data : data;
      if (entry.data !== cached.data) cache.setData(cached, data);
    }
  }

  /** Takes the unsent writes out of the data, puts in the newly saved ones, and then the unsent ones anew. */
  withWrites(query: Query, arg: unknown, data: unknown, basis: Basis): unknown {
    const { log } = this;
    const saved = log.saved.filter(({ at }) => at > basis.since);
    // The answers of these are joined from several requests.
    const mayHaveDoubles =
      (query.endpoint.isInfinite || query.endpoint.hasMerge) && log.saved.length > 0;
    const targets = this.targetsOf(query, arg);
    const undos = basis.undos;
    const update = (change: () => unknown): void =>
      void (data = this.orReport(query, change) ?? data);
    targets.forEach((target, index) => update(() => takeBack(target, data, undos[index] ?? [])));
    basis.since = saved[saved.length - 1]?.at ?? basis.since;
    basis.undos = [];
    targets.forEach((target, index) =>
      update(() => {
        const base = applyChanges(
          target,
          mayHaveDoubles ? withoutDoubles(target, data) : data,
          saved,
        );
        const overlaid = applyChanges(target, base.data, log.shown);
        basis.undos[index] = overlaid.undos;
        return overlaid.data;
      }),
    );
    return data;
  }

  /** A row as each cached query shows it. */
  findRows(kind: string, id: string): Row[] {
    return Object.values(this.cache.entries).flatMap<Row>((cached) => {
      const query = cached?.data !== undefined && this.queries.get(cached.endpointName);
      if (!query) return [];
      return this.targetsOf(query, cached.originalArgs).flatMap<Row>((target) =>
        target.view.kind.name === kind
          ? (this.orReport(query, () => findRow(target, cached.data, id)) ?? [])
          : [],
      );
    });
  }

  /** A row in a list's data, without the unsent writes. A stored answer is one page, and has none. */
  findInList(
    query: Query,
    data: unknown,
    kind: string,
    id: string,
    basis?: Basis,
  ): Row | undefined {
    const rows = this.targetsOf(query, undefined).flatMap<Row>((target, index) => {
      if (target.view.idOf || target.view.kind.name !== kind) return [];
      if (!basis) target.isInfinite = false;
      const find = (): Row | undefined =>
        findRow(target, takeBack(target, data, basis?.undos[index] ?? []), id);
      return this.orReport(query, find) ?? [];
    });
    return rows[0];
  }

  /** Whether one page of data has a row that another lacks. */
  hasOtherRow(query: Query, page: unknown, other: unknown): boolean {
    return query.views.some((view) => this.orReport(query, () => hasOtherRow(view, page, other)));
  }

  private isConcerned(
    query: Query,
    { originalArgs, data }: CacheEntry,
    changes: Change[],
  ): boolean {
    return changes.some((change) =>
      this.targetsOf(query, originalArgs).some((target) =>
        this.orReport(query, () => concerns(change, target, data)),
      ),
    );
  }

  private targetsOf({ views, endpoint: { isInfinite } }: Query, given: unknown): Target[] {
    const { ids, resolveId } = this.log;
    const arg = views.some(({ has }) => has) ? withServerIds(given, ids) : given;
    return views.map((view) => ({ view, arg, isInfinite, resolveId }));
  }

  private entryOf(key: string): Entry {
    if (!this.entries.has(key)) this.entries.set(key, { since: this.now(), undos: [] });
    return this.entries.get(key)!;
  }

  /** A callback that throws, or data of another shape, only keeps the writes out of that query. */
  private orReport<T>({ endpoint }: Query, code: () => T): T | undefined {
    try {
      return code();
    } catch (error) {
      this.report(endpoint.name, error);
      return undefined;
    }
  }
}
