// Invalidates once the writes have drained, and fetches again what did not come from the server.
import type { CacheOverlay } from './cacheOverlay.js';
import type { Query } from './declaration.js';
import { ourIdsIn } from './localIds.js';
import type { ServerIds } from './outbox.js';
import type { Cache, CacheEntry } from './toolkit.js';
import type { Standing, WriteLog } from './writeLog.js';

interface Parts {
  queries: Map<string, Query>;
  cache: Cache;
  log: WriteLog;
  overlay: CacheOverlay;
  standingOf(arg: unknown, query: Query): Standing;
  isPaused(): boolean;
  isActive(): boolean;
}

export class Refetcher {
  private tags: unknown[] = [];
  /** The server has been reached since the stored answers were last fetched again. */
  private isBack = false;
  private ids: ServerIds = {};
  /** What the entries were last checked against. */
  private checked: unknown[] = [];

  constructor(private parts: Parts) {}

  /** `tags` are those that a write has invalidated. */
  onServerReached(tags: unknown[] = []): void {
    this.tags.push(...tags);
    this.isBack = true;
  }

  invalidate(): void {
    this.parts.cache.invalidate(this.tags.splice(0));
  }

  update(): void {
    const { cache, log, overlay, queries } = this.parts;
    const isQuiet = this.isQuiet();
    const isBack = isQuiet && this.isBack;
    const inputs = [cache.entries, log.revision, isQuiet];
    if (!isBack && inputs.every((input, index) => input === this.checked[index])) return;
    this.checked = inputs;
    this.isBack &&= !isBack;
    if (isQuiet) this.invalidate();
    this.refetchUnnamed();
    overlay.entries.forEach((entry, key) => {
      const cached = cache.entries[key];
      if (!cached || cached.status === 'pending') return;
      const standing = this.parts.standingOf(
        cached.originalArgs,
        queries.get(cached.endpointName)!,
      );
      const isDue =
        (standing === 'gone') !== (entry.source === 'gone') ||
        (entry.source === 'stored' && isBack) ||
        (entry.source === 'local' && !standing && isQuiet);
      if (!isDue) return;
      entry.source = standing;
      this.refetch(cached);
    });
  }

  /** Whether no write is about to succeed: there is none, or the next one is getting nowhere. */
  private isQuiet(): boolean {
    const job = this.parts.log.next?.job;
    if (!job || job.phase === 'retrying' || job.attempt > 1) return true;
    return job.phase !== 'running' && this.parts.isPaused();
  }

  /** Such a query has failed for a local id that the server has only now given its own id for. */
  private refetchUnnamed(): void {
    const { cache, log, queries } = this.parts;
    const before = this.ids;
    if (before === (this.ids = log.ids)) return;
    const isNews = (id: string): boolean => id in log.ids && !(id in before);
    for (const cached of Object.values(cache.entries)) {
      const hasFailed = cached?.status === 'rejected' && !queries.has(cached.endpointName);
      if (hasFailed && ourIdsIn(cached.originalArgs).some(isNews)) this.refetch(cached);
    }
  }

  private refetch(cached: CacheEntry): void {
    this.parts.cache.refetch(cached, this.parts.isActive);
  }
}
