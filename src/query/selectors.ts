// What the screen reads of the writes. Each selector gives the same value until that changes.
import { refuse } from '../core/input/checks.js';
import { isHeld, type Unsent, unsentAmong } from './changes.js';
import type { Declaration } from './declaration.js';
import { isOurId, kindIndexOf, resolveId } from './localIds.js';
import {
  isSameData,
  type JobSummary,
  type Root,
  selectPending,
  selectServerIds,
  type ServerIds,
} from './outbox.js';

export interface RefusedWrite {
  jobId: string;
  endpoint: string;
  arg: unknown;
  error: unknown;
  dependents: number;
}

interface Status {
  key: string;
  isUnsent: boolean;
  refused: RefusedWrite | undefined;
}

/** So many rows' statuses are remembered, which is more than a screen shows. */
const MOST_STATUSES = 10_000;

function memoize<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => values.get(key) ?? values.set(key, compute(key)).get(key)!;
}

function refusedOf({ job, write }: Unsent, all: readonly JobSummary[]): RefusedWrite {
  const lost = new Set([job.id]);
  for (const { id, needs } of all) if (needs?.some((need) => lost.has(need))) lost.add(id);
  const error = Object(job.error).transformed ?? job.error;
  return {
    jobId: job.id,
    endpoint: write.endpoint.name,
    arg: job.arg.arg,
    error,
    dependents: lost.size - 1,
  };
}

/** By a kind's index and a server id, the local id that the row began with. */
const localIdsOf = /* @__PURE__ */ memoize((ids: ServerIds) => {
  const ours = Object.keys(ids).filter(isOurId);
  return new Map(ours.map((localId) => [`${kindIndexOf(localId)} ${ids[localId]}`, localId]));
});

export function createSelectors(declaration: Declaration): {
  selectRefused(state: Root): readonly RefusedWrite[];
  selectRow(state: Root, kind: string, id: string | number): Status;
} {
  let lastRefused: RefusedWrite[] = [];
  const statuses = new Map<string, Status>();

  /** `rows` has a key for each row with an unsent write, and its first held write as the value. */
  const summarize = memoize((jobs: readonly JobSummary[]) => {
    const rows = new Map<string, RefusedWrite | undefined>();
    const refused: RefusedWrite[] = [];
    for (const unsent of unsentAmong(jobs, declaration)) {
      let held = isHeld(unsent.job) ? refusedOf(unsent, jobs) : undefined;
      held &&=
        lastRefused.find((last) => last.jobId === held!.jobId && isSameData(last, held)) ?? held;
      if (held) refused.push(held);
      const key = `${unsent.change?.kind} ${unsent.change?.id}`;
      rows.set(key, rows.get(key) ?? held);
    }
    if (!isSameData(refused, lastRefused)) lastRefused = refused;
    return { rows, refused: lastRefused };
  });

  return {
    selectRefused: (state) => summarize(selectPending(state)).refused,
    selectRow(state, kind, given) {
      const { index } =
        declaration.kinds.get(kind) ?? refuse('selectRow: kind', 'a key of options.rows', kind);
      const ids = selectServerIds(state);
      const id = resolveId(given, ids);
      const key = localIdsOf(ids).get(`${index} ${id}`) ?? id;
      const { rows } = summarize(selectPending(state));
      // A create's own job keeps the local id.
      const names = [`${kind} ${id}`, `${kind} ${key}`];
      const isUnsent = names.some((name) => rows.has(name));
      const refused = rows.get(names[0]) ?? rows.get(names[1]);
      const last = statuses.get(names[1]);
      if (last?.isUnsent === isUnsent && last.refused === refused) return last;
      if (statuses.size >= MOST_STATUSES) statuses.clear();
      return statuses.set(names[1], { key, isUnsent, refused }).get(names[1])!;
    },
  };
}
