import { copyOf } from '../format/copyData.js';
import { idempotencyKeyOf } from '../format/keys.js';
import type { JobRecord } from '../format/record.js';
import type { Tries } from '../schedule/tries.js';
import type { Definition, JobSummary } from './contracts.js';
import type { Entry } from './inventory.js';
import { argOf, isUndoing, openIndexOf } from './rules.js';

// What the app's code gets to see of a record. It is always a copy, so that code cannot change a job.

/** The label of the stage or the undo that is open, and the function that calls it. */
export function openCallOf(
  { id, record }: Entry,
  flow: Definition,
): [string, (getSignal: () => AbortSignal) => unknown] {
  const index = openIndexOf(record);
  const isUndo = isUndoing(record);
  const { name, run, undo } = flow.stages[index];
  const arg = copyOf(record.group ? record.group.arg : argOf(record));
  const answered = copyOf(record.stages.slice(0, isUndo ? index + 1 : index));
  const call = (getSignal: () => AbortSignal): unknown => {
    const context = {
      idempotencyKey: idempotencyKeyOf(id, index, record.stages[index].round, isUndo),
      results: Object.fromEntries(answered.map((stage) => [stage.name, stage.result])),
      get signal() {
        return getSignal();
      },
    };
    return (isUndo ? undo! : run)(arg as never, context as never);
  };
  return [isUndo ? `undo ${name}` : name, call];
}

/** The payload of the success or the error action. */
export const payloadOf = ({ outcome, stages, error }: JobRecord): unknown =>
  copyOf(outcome === 'success' ? stages[stages.length - 1].result : error);

export function mayBeSent({ record: { stages, group }, work }: Entry): boolean {
  // A stage with a new key has been sent under another, unless the key is that of a new group.
  const isFirstKey = (stages[0]?.round ?? 0) <= (group ? 1 : 0);
  const isUnsent = stages.length === 1 && isFirstKey && !!work?.tries.isUnsent;
  return stages.length > 0 && !(isUnsent && stages[0].state === 'begun');
}

function phaseOf(record: JobRecord, tries: Tries | undefined): JobSummary['phase'] {
  if (!tries?.count) return 'waiting';
  if (isUndoing(record)) return 'undoing';
  return tries.failure ? 'retrying' : 'running';
}

/** The jobs of a group share one copy, which may be large. */
const mergedArgs = /* @__PURE__ */ new WeakMap<object, unknown>();

function mergedArgOf(group: NonNullable<JobRecord['group']>): unknown {
  if (!mergedArgs.has(group)) mergedArgs.set(group, copyOf(group.arg));
  return mergedArgs.get(group);
}

/** A merged job has its own id and argument, and all else from `leader`, the oldest of its group. */
export function summaryOf(
  entry: Entry,
  leader: Entry,
  flow: Definition | undefined,
  toPlain: (error: unknown) => unknown,
): JobSummary {
  const { record, stored, work, stuck: reason } = leader;
  const { stages, stuck, held, group } = record;
  const tries = work?.tries;
  const stage =
    stages[openIndexOf(record)] ?? flow?.stages[stages.length] ?? stages[stages.length - 1];
  const summary: JobSummary = copyOf({
    id: entry.id,
    flow: entry.record.flow,
    arg: argOf(entry.record),
    phase: reason ? 'stuck' : phaseOf(record, tries),
    stage: stage?.name ?? '',
    attempt: tries?.count ?? 0,
    error: (stuck ?? held)?.error ?? (tries?.failure && toPlain(tries.failure.error)),
    reason,
    mayBeSent: mayBeSent(leader),
    isCancelled: !!stored?.cancelled,
    needs: entry.record.needs && Array.from(new Set(Object.values(entry.record.needs))),
  });
  if (group) summary.mergedArg = mergedArgOf(group);
  return summary;
}
