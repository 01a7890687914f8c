import type { JobSummary, ListUpdate, Place, Row } from '../model/contracts.js';
import { rowWithIds } from './jobList.js';

// The list of jobs as Redux state: how an update is applied to it, and how it is read.

/** The state under `outbox`. Read it with `selectJobs`, `selectPending` and `selectIsOutboxOpen`. */
export interface OutboxState {
  /** The jobs are spread over buckets by their age, so that a change copies few of them. */
  jobBuckets: Record<number, Row[]>;
  /**
   * `revisions` has an object for each view of the list, which is replaced when that view changes.
   * Both are nested, since redux-persist would overwrite a field that is no object.
   */
  marks?: { isOpen?: boolean; revisions?: Record<string, object> };
}

const BUCKET_SIZE = 128;

/** The names of the views: what `selectJobs` gives, and `selectPending` without and with a flow. */
export const OWN = 'own';
export const ALL = 'all';
export const viewOfFlow = (name: string, version: number): string => `${version} ${name}`;

const viewsOf = ({ job, version, isPendingOnly }: Row): string[] => [
  ALL,
  viewOfFlow(job.flow, version),
  ...(isPendingOnly ? [] : [OWN]),
];

const numberOf = (order: number): number => Math.floor(order / BUCKET_SIZE);

/** The index of the first item that is not before the one that is sought. */
function search<T>(items: T[], isBefore: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Redux Toolkit's check for mutations skips what is frozen. It would take a job's `File` for
 * mutated, since that gives a new `lastModifiedDate` each time, and would fail every dispatch.
 */
export const frozenState = (
  jobBuckets: OutboxState['jobBuckets'],
  marks: OutboxState['marks'],
): OutboxState => ({ jobBuckets: Object.freeze(jobBuckets), marks });

/** `argOfStart` is the argument of the action that carries the update. */
export function applyUpdate(
  state: OutboxState,
  { reset, remove = [], put = [], start, replace, isOpen }: ListUpdate,
  argOfStart: unknown,
): OutboxState {
  if (reset) state = { jobBuckets: {} };
  // Buckets are sorted, and none is empty.
  const buckets = Object.values(state.jobBuckets);
  const copied = new Set<Row[]>();
  const revisions = { ...state.marks?.revisions };

  const change = ({ id, order }: Place, toRow: (old?: Row) => Row | undefined): void => {
    const at = search(buckets, ([first]) => numberOf(first.order) < numberOf(order));
    if (!buckets[at] || numberOf(buckets[at][0].order) !== numberOf(order))
      buckets.splice(at, 0, []);
    if (!copied.has(buckets[at])) copied.add((buckets[at] = buckets[at].slice()));
    const bucket = buckets[at];
    const index = search(bucket, (row) =>
      row.order === order ? row.job.id < id : row.order < order,
    );
    const old = bucket[index]?.job.id === id ? bucket.splice(index, 1)[0] : undefined;
    const row = toRow(old);
    if (row) bucket.splice(index, 0, row);
    if (!bucket.length) buckets.splice(at, 1);
    for (const one of [old, row]) for (const view of one ? viewsOf(one) : []) revisions[view] = {};
  };
  const add = (row: Row): void => change({ id: row.job.id, order: row.order }, () => row);

  for (const place of remove) change(place, () => undefined);
  put.forEach(add);
  if (start)
    add(argOfStart === undefined ? start : { ...start, job: { ...start.job, arg: argOfStart } });
  replace?.in.forEach((place) => change(place, (old) => old && rowWithIds(old, replace.ids)));
  return frozenState(buckets, { isOpen: isOpen ?? !!state.marks?.isOpen, revisions });
}

const NONE: readonly JobSummary[] = [];

/** What has been read for a view, by its revision and by bucket. */
const cache = /* @__PURE__ */ new WeakMap<object, Map<string, JobSummary[]>>();

function cached(key: object, view: string, read: () => JobSummary[]): JobSummary[] {
  const views = cache.get(key) ?? new Map<string, JobSummary[]>();
  if (!views.has(view)) cache.set(key, views.set(view, read()));
  return views.get(view)!;
}

/** It gives the same array until one of the view's jobs changes. */
export function readView({ jobBuckets, marks }: OutboxState, view: string): readonly JobSummary[] {
  const readBucket = (bucket: Row[]): JobSummary[] =>
    cached(bucket, view, () =>
      bucket.filter((row) => viewsOf(row).includes(view)).map(({ job }) => job),
    );
  const jobs = cached(marks?.revisions?.[view] ?? jobBuckets, view, () =>
    NONE.concat(...Object.values(jobBuckets).map(readBucket)),
  );
  return jobs.length ? jobs : NONE;
}
