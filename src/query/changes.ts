// What a write's job holds, and the change to a row that it stands for.
import type { Declaration, Write } from './declaration.js';
import { isBlob, type JobSummary } from './outbox.js';
import type { Change, Row } from './overlay.js';

/** The argument of a write's job. It is stored: see docs/reference/query.md. */
export interface JobArg {
  arg: unknown;
  /** A new local id. It names the call, and a create gives it to its row. */
  id: number;
  before?: Row;
}

export type Job = JobSummary<JobArg>;

/** A write that is in the outbox. It has no `change` if the app's callback has thrown. */
export interface Unsent {
  job: Job;
  write: Write;
  change: Change | undefined;
}

/** A write that the server has taken. It is stored too. */
export interface Saved extends Change {
  jobId: string;
  at: number;
  /** The version that it was made on. */
  from?: unknown;
}

/** The result of a write's job. */
export interface Success {
  change?: Omit<Saved, 'jobId' | 'at'>;
  tags: unknown[];
}

/** A copy as JSON data. It leaves out files, and the values that `isLeftOut` picks. */
export const toJson = <T>(data: T, isLeftOut?: (value: unknown) => boolean): T =>
  JSON.parse(
    JSON.stringify(data, (_, value) => (isBlob(value) || isLeftOut?.(value) ? undefined : value)),
  );

export type Report = (endpoint: string, error: unknown) => void;

/** A blocked write only waits for a held one. */
export const isHeld = ({ reason }: Job): boolean => !!reason && reason !== 'blocked';

export function changeOf(
  write: Write,
  { arg, id, before }: JobArg,
  report?: Report,
): Change | undefined {
  const { kind, op } = write;
  try {
    const described = write.describe(arg, id);
    const fields = Object.entries(
      op === 'remove' ? { [kind.idField]: described } : (described as Row),
    );
    const row = Object.fromEntries(fields.filter(([, value]) => value !== undefined));
    if (row[kind.idField] == null) throw new TypeError(`Its callback gives no "${kind.idField}".`);
    return { kind: kind.name, op, id: String(row[kind.idField]), row, before };
  } catch (error) {
    report?.(write.endpoint.name, error);
    return undefined;
  }
}

/** A summary is only replaced when its job changes. */
const bySummary = /* @__PURE__ */ new WeakMap<JobSummary, Unsent>();

/** Those of the outbox's jobs that are writes of this API. */
export function unsentAmong(jobs: readonly JobSummary[], { writes }: Declaration): Unsent[] {
  return (jobs as Job[]).flatMap((job) => {
    const write = writes.get(job.flow);
    if (!write) return [];
    if (bySummary.get(job)?.write !== write)
      bySummary.set(job, { job, write, change: changeOf(write, job.arg) });
    return bySummary.get(job)!;
  });
}
