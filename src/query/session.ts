// One owner's time in one store. It keeps the outbox open, and tells its parts of every action.
import { ignore } from '../core/input/values.js';
import type { Run, UnknownAction } from '../core/types/steps.js';
import { AnswerStore } from './answerStore.js';
import { CacheOverlay } from './cacheOverlay.js';
import type { Job, Success } from './changes.js';
import type { Declaration, Query } from './declaration.js';
import { HeldWrites } from './heldWrites.js';
import {
  type Decide,
  joinSession,
  offlineAction,
  outboxStep,
  reportStep,
  type Root,
} from './outbox.js';
import { selectIsOffline, selectIsOutboxOpen } from './outbox.js';
import { Refetcher } from './refetcher.js';
import { Cache, type Store } from './toolkit.js';
import { Waits } from './waits.js';
import { WriteFlow } from './writeFlow.js';
import { type Standing, WriteLog } from './writeLog.js';

/** All in ms: how long a read waits for the storage, and a sign-out for a try, and a failed outbox rests. */
const [STORAGE_WAIT, LAST_TRY_WAIT, REOPEN_DELAY] = [3000, 1000, 10_000];

export class Session {
  /** While it is `leaving`, the owner has signed out, and only the try in flight is waited for. */
  state: 'active' | 'leaving' | 'closed' = 'active';
  readonly waits = new Waits();
  readonly cache: Cache;
  readonly answers: AnswerStore;
  readonly log: WriteLog;
  readonly overlay: CacheOverlay;
  readonly refetcher: Refetcher;
  readonly heldWrites: HeldWrites;
  /** By the flow's name. */
  readonly flows = new Map<string, WriteFlow>();
  /** Resolves once the stored writes are known, or the storage has taken too long. */
  readonly ready: Promise<unknown>;
  /** Whether another tab has signed in as someone else, whose answers this one then gets. */
  readonly isOtherOwner: () => boolean;
  private outbox: Run<unknown> | undefined = undefined;
  private wasOpened = false;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private reported = new Set<string>();

  constructor(
    readonly declaration: Declaration,
    private owner: string,
    readonly store: Store,
  ) {
    const { api, queries, writes, outbox: options } = declaration;
    const { report, reportOnce, setOffline, isPaused, standingOf } = this;
    const cache = (this.cache = new Cache(api, store));
    const answers = (this.answers = new AnswerStore(options.storage, owner, api.reducerPath));
    const log = (this.log = new WriteLog(declaration));
    const overlay = (this.overlay = new CacheOverlay(
      queries,
      cache,
      log,
      () => answers.now(),
      report,
    ));
    const isActive = (): boolean => this.state === 'active';
    this.refetcher = new Refetcher({
      queries,
      cache,
      log,
      overlay,
      standingOf,
      isPaused,
      isActive,
    });
    this.heldWrites = new HeldWrites(log, store);
    this.isOtherOwner =
      options.sharedSession === false ? () => false : joinSession(owner, false, ignore);

    let isLoaded = false;
    const loaded = answers.load().then((saved) => {
      log.addSaved(saved);
      isLoaded = true;
      this.waits.check();
    });
    const parts = { store, log, loaded, report, reportOnce, setOffline };
    writes.forEach((write, name) =>
      this.flows.set(name, new WriteFlow(name, api.reducerPath, write, parts)),
    );
    this.open();
    const isListed = (): boolean => !this.outbox || selectIsOutboxOpen(store.getState() as Root);
    this.ready = this.waits.until(() => isLoaded && isListed(), STORAGE_WAIT);
    globalThis.addEventListener?.('online', this.onServerReached);
  }

  /** Opens the outbox, unless it is open. It opens again by itself after `cancelAll` or a failure. */
  open = (): void => {
    if (this.outbox || this.state === 'closed') return;
    clearTimeout(this.timer);
    const { flows, paused, flush, decide, ...options } = this.declaration.outbox;
    const orDefault: Decide = async (error, context) =>
      (await decide?.(error, context)) ??
      this.flows.get(context.job.flow)?.defaultVerdict(error, context.job as Job);
    const step = outboxStep(
      {
        ...options,
        owner: this.owner,
        flows: [...Array.from(this.flows.values(), ({ flow }) => flow), ...flows],
        paused: (state) => this.state === 'leaving' || paused?.(state),
        decide: orDefault,
        // A job is only removed once the stored answers know of its success.
        flush: () => Promise.all([this.answers.done, flush?.()]),
      },
      { isReopening: this.wasOpened, listsIds: true },
    );
    const onEnd = (error?: unknown): void => {
      const hasFailed = !!error && (error as Error).name !== 'AbortError';
      this.outbox = undefined;
      if (this.state !== 'closed') this.timer = setTimeout(this.open, hasFailed ? REOPEN_DELAY : 0);
      this.waits.check();
    };
    this.wasOpened = true;
    (this.outbox = this.store.dispatch(step) as Run<unknown>).then(onEnd, onEnd);
  };

  /** Is told of each action, after the reducer. */
  hear(action: UnknownAction): void {
    if (this.state === 'closed') return;
    const [, flow, elsewhere] = /^(.*)\/success(Elsewhere)?$/.exec(String(action.type)) ?? [];
    if (this.flows.has(flow))
      this.onSuccess(action.payload as Success, Object(action.meta).jobId, !elsewhere);
    const queryAction = this.cache.readAction(action);
    if (queryAction) this.overlay.onQueryAction(queryAction);
    this.update();
  }

  /** Brings the cache in step with the writes. */
  update(): void {
    if (this.state === 'closed') return;
    this.log.read(this.store.getState() as Root);
    this.overlay.update();
    this.waits.check();
    this.heldWrites.discardSuperseded();
    this.refetcher.update();
  }

  onServerReached = (): void => {
    this.refetcher.onServerReached();
    this.update();
  };

  isPaused = (): boolean =>
    this.state !== 'active' ||
    !!this.declaration.outbox.paused?.(this.store.getState()) ||
    this.isOtherOwner();

  setOffline = (isOffline: boolean): void => {
    if (this.state !== 'closed' && isOffline !== selectIsOffline(this.store.getState() as Root))
      this.store.dispatch(offlineAction(isOffline));
  };

  standingOf = (arg: unknown, query?: Query): Standing => {
    try {
      return this.log.standingOf(arg, query);
    } catch (error) {
      this.report(query?.endpoint.name ?? 'an endpoint', error);
      return undefined;
    }
  };

  /** For a callback of the app that has thrown, or data of another shape than was declared. */
  report = (endpoint: string, cause: unknown): void => {
    const message = `redux-orchestra: createOffline cannot follow ${endpoint}. ${Object(cause).message}`;
    this.reportOnce(Object.assign(new TypeError(message), { cause }));
  };

  reportOnce = (error: Error): void => {
    if (this.reported.has(error.message)) return;
    this.reported.add(error.message);
    this.store.dispatch(reportStep(error));
  };

  /** A base query may sign out at a 401 before it gives that answer, which the job has yet to get. */
  signOut(): void {
    const { log } = this;
    const isTrying = (): boolean => log.unsent.some(({ job }) => job.phase === 'running');
    if (!this.outbox || !isTrying()) return this.close(true);
    this.state = 'leaving';
    // The timer lets the job store what it has got.
    void this.waits
      .until(() => !isTrying(), LAST_TRY_WAIT)
      .then(() => setTimeout(() => this.close(true)));
  }

  /** With `isOwnerGone`, it empties the cache and removes the stored answers. The unsent writes stay. */
  close(isOwnerGone: boolean): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    if (isOwnerGone) this.cache.reset();
    if (selectIsOffline(this.store.getState() as Root)) this.store.dispatch(offlineAction(false));
    clearTimeout(this.timer);
    globalThis.removeEventListener?.('online', this.onServerReached);
    this.outbox?.abort();
    this.waits.endAll();
    this.answers.close(isOwnerGone);
  }

  /** Only the tab that has sent a write puts it into the stored log. */
  private onSuccess({ change, tags }: Success, jobId: string, isOwn: boolean): void {
    this.refetcher.onServerReached(tags);
    if (!change) return;
    const saved = { ...change, jobId, at: this.answers.now() };
    this.log.addSaved([saved]);
    if (isOwn) this.answers.addSaved(saved);
  }
}
