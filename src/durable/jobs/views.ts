import { copyData } from '../format/copyData.js';
import { idempotencyKeyOf } from '../format/keys.js';
import type { JobRecord } from '../format/record.js';
import type { Definition, JobSummary, StuckReason } from './contracts.js';
import { isUndoing, openIndexOf } from './rules.js';
import { Tries } from './tries.js';

// What the app's code gets to see of a record. It is always a copy, so that code cannot change a job.

export const copyOf = <T>(data: T): T => copyData(data, '', true);

/** The label of the stage or the undo that is open, and the function that calls it. */
export function openCallOf(
  id: string,
  record: JobRecord,
  flow: Definition,
): [string, () => unknown] {
  const index = openIndexOf(record);
  const isUndo = isUndoing(record);
  const { name, run, undo } = flow.stages[index];
  const { arg, stages } = copyOf(record);
  const answered = stages.slice(0, isUndo ? index + 1 : index);
  const context = {
    idempotencyKey: idempotencyKeyOf(id, index, isUndo),
    results: Object.fromEntries(answered.map((stage) => [stage.name, stage.result])),
  };
  return [
    isUndo ? `undo ${name}` : name,
    () => (isUndo ? undo! : run)(arg as never, context as never),
  ];
}

/** The payload of the success or the error action. */
export const payloadOf = ({ outcome, stages, error }: JobRecord): unknown =>
  copyOf(outcome === 'success' ? stages[stages.length - 1].result : error);

function phaseOf(record: JobRecord, tries: Tries): JobSummary['phase'] {
  if (!tries.count) return 'waiting';
  if (isUndoing(record)) return 'undoing';
  return tries.wait ? 'retrying' : 'running';
}

export function summaryOf(
  { id, record, flow, tries }: { id: string; record: JobRecord; flow?: Definition; tries: Tries },
  toPlain: (error: unknown) => unknown,
  reason?: StuckReason,
): JobSummary {
  const { stages, stuck } = record;
  const stage =
    stages[openIndexOf(record)] ?? flow?.stages[stages.length] ?? stages[stages.length - 1];
  return copyOf({
    id,
    flow: record.flow,
    arg: record.arg,
    phase: reason ? 'stuck' : phaseOf(record, tries),
    stage: stage?.name ?? '',
    attempt: tries.count,
    error: tries.wait ? toPlain(tries.wait.error) : stuck?.error,
    reason,
  });
}
