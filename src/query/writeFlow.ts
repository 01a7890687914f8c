// The durable flow of a named mutation: one try of its write, and what becomes of a failure.
import type { Fields } from '../core/input/values.js';
import { changeOf, type Job, type JobArg, type Report, type Success, toJson } from './changes.js';
import type { Write } from './declaration.js';
import { failureIn, isGone, isOutage } from './failures.js';
import { attachKey, missingKeyError, requestWithKey } from './idempotencyKey.js';
import { isOurId } from './localIds.js';
import {
  createDurableFlow,
  type Decide,
  type DurableFlow,
  isLocalId,
  isServerId,
  MANY_ANSWERS,
  readError,
} from './outbox.js';
import type { Row } from './overlay.js';
import type { Result, Store } from './toolkit.js';
import type { WriteLog } from './writeLog.js';

interface Parts {
  store: Store;
  log: WriteLog;
  /** Resolves once the log has the stored successes. */
  loaded: Promise<unknown>;
  report: Report;
  reportOnce(error: Error): void;
  setOffline(isOffline: boolean): void;
}

type TryContext = { idempotencyKey: string; signal: AbortSignal };

export class WriteFlow {
  readonly flow: DurableFlow<string, JobArg, Success>;
  private missingKey: TypeError;
  /** The calls whose last try has not asked for its key. */
  private keyless = new Set<number>();
  /** For each queued call, how often the server has answered with a 5xx that is no outage. */
  private faults = new Map<number, number>();

  constructor(
    name: string,
    queue: string,
    private write: Write,
    private parts: Parts,
  ) {
    this.missingKey = missingKeyError(write.endpoint.name);
    const ids = write.op === 'create' && {
      creates: (job: JobArg) => [changeOf(write, job)?.id].find(isLocalId),
      // Without an id from the server, what needs the local one is sent with it, refused, and held.
      serverId: ({ change }: Success, job: JobArg) =>
        (change?.row[write.kind.idField] ?? changeOf(write, job)!.id) as string,
    };
    const options = { queue, decide: this.decide, ...ids };
    this.flow = createDurableFlow(
      name,
      (job: JobArg, context: TryContext) => this.tryOnce(job, context),
      options,
    );
  }

  /** Is asked when the app's own `decide` has said nothing. */
  defaultVerdict(error: unknown, { arg: { id } }: Job): 'hold' | undefined {
    if (isOutage(error) || !(readError(error).status! >= 500)) return undefined;
    const count = (this.faults.get(id) ?? 0) + 1;
    this.faults.set(id, count % MANY_ANSWERS);
    return count < MANY_ANSWERS ? undefined : 'hold';
  }

  private decide: Decide<JobArg> = (error, { job, status, isUnclear }) => {
    const { id } = job.arg;
    const isKeyless = this.keyless.has(id);
    const isAnswer = !isOutage(error);
    if (isKeyless && !isAnswer) this.parts.reportOnce(this.missingKey);
    // Such a 409 is retried in spite of a hold, so the next try has to stop by itself.
    if (!(status === 409 && isUnclear)) this.keyless.delete(id);
    if (error !== this.missingKey) this.parts.setOffline(!isAnswer);
    const caller = this.parts.log.callers.get(id);
    if (!caller || !isAnswer) return isKeyless ? 'hold' : undefined;
    caller.isRefused = true;
    caller.result ??= () => {
      throw error;
    };
    return 'fail';
  };

  private async tryOnce(given: JobArg, context: TryContext): Promise<Success> {
    const { write, parts } = this;
    const caller = parts.log.callers.get(given.id);
    if (caller) caller.isTrying = true;
    await parts.loaded;
    const [job, from] = this.withLatestVersion(given);
    const raw = await this.send(job, context);

    const failure = failureIn(raw);
    const isAlreadyGone =
      write.op === 'remove' && !parts.log.callers.has(job.id) && isGone(failure);
    let result: Result = { data: null, meta: raw.meta };
    try {
      if (!isAlreadyGone) result = await write.endpoint.transform(raw, job.arg);
      if (caller) caller.result = () => result;
    } catch (error) {
      // The server has done what it has, whatever the app's code makes of the answer.
      if (!caller) parts.report(write.endpoint.name, error);
      else
        caller.result = () => {
          throw error;
        };
    }
    if (failure && !isAlreadyGone) throw { ...failure, transformed: result.error ?? failure.cause };
    this.keyless.delete(job.id);
    this.faults.delete(job.id);
    parts.setOffline(false);
    return this.successOf(job, result, from);
  }

  private async send({ id, arg }: JobArg, { idempotencyKey, signal }: TryContext): Promise<Result> {
    const { keyless, missingKey, parts } = this;
    const { endpoint } = this.write;
    signal.throwIfAborted?.();
    // The try before this one was cut short, as by `cancelAll`.
    if (keyless.has(id)) throw missingKey;
    keyless.add(id);
    const getKey = (): string => (keyless.delete(id), idempotencyKey);
    const raw = await endpoint.borrowBaseQuery(parts.store, (context, baseQuery) =>
      endpoint.request(arg, attachKey(Object.assign(context, { signal }), getKey), (request) =>
        baseQuery(requestWithKey(request, getKey)),
      ),
    );
    if (keyless.has(id)) parts.reportOnce(missingKey);
    return raw;
  }

  /**
   * Follows the user's own successes from the version that a write was made on, and also gives the
   * version that it is sent with. Counting up could match another user's change, and overwrite that.
   */
  private withLatestVersion(job: JobArg): [JobArg, unknown] {
    const { kind, op } = this.write;
    const field = kind.versionField;
    const change = field && changeOf(this.write, job);
    if (!change) return [job, undefined];
    if (op === 'create') return [job, change.row[field]];
    let version = Object(job.arg)[field];
    if (version === undefined) return [job, undefined];
    for (const { kind: name, id, from, row } of this.parts.log.saved)
      if (name === kind.name && id === change.id && from === version)
        version = row[field] ?? version;
    return [{ ...job, arg: { ...(job.arg as object), [field]: version } }, version];
  }

  private successOf(job: JobArg, result: Result, from: unknown): Success {
    const { write, parts } = this;
    const { kind, op, at, endpoint } = write;
    const success: Success = { tags: [] };
    try {
      success.tags = toJson(endpoint.tags(result, job.arg));
    } catch (error) {
      parts.report(endpoint.name, error);
    }
    try {
      const change = changeOf(write, job);
      if (!change) return success;
      const answered = Object(at ? (result.data as Fields)?.[at] : result.data) as Row;
      const id = answered[kind.idField];
      const isTheRow =
        isServerId(id) && (op === 'create' || (op === 'update' && `${id}` === change.id));
      if (!isTheRow && op === 'create' && isOurId(change.id))
        throw new TypeError(`Its result has no "${kind.idField}" where the row was declared.`);
      const row = isTheRow ? { ...change.row, ...answered } : change.row;
      success.change = toJson({ ...change, id: String(row[kind.idField]), row, from });
    } catch (error) {
      parts.report(endpoint.name, error);
    }
    return success;
  }
}
