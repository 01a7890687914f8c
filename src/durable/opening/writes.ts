import { filesIn } from '../format/copyData.js';
import { isUnreadable, type JobRecord } from '../format/record.js';
import type { Entry } from '../model/inventory.js';
import { isFull } from '../storage/keyValues.js';
import type { OpeningContext } from './context.js';

// Writes for a job that is stored already. A full storage has to take those, or it could never drain.

/** If a write fails, this gives up the spare room, and writes again before a new job can take it. */
export function usingSpare<T>(write: () => Promise<T>, context: OpeningContext): Promise<T> {
  return write().catch(() => context.locks.exclusively(() => context.spare.free().then(write)));
}

/** See `JobContext.write`. */
export async function writeRecord(
  entry: Entry,
  record: JobRecord,
  hasNewArg: boolean,
  context: OpeningContext,
): Promise<boolean> {
  const { records } = context.storage;
  const mayWrite = (): boolean => !context.isHidden;
  const write = async (): Promise<boolean> => {
    if (!mayWrite()) return false;
    await records.write(entry.id, record, { mayWrite, hasNewArg });
    return true;
  };
  const isWritten = await usingSpare(write, context).catch(async (error) => {
    if (!mayWrite()) return false;
    // A killed browser may lose a note. A request is then repeated, which must not change its body.
    if (!hasNewArg && isFull(error) && (await records.writeProgressNote(entry.id, record)))
      return true;
    throw error;
  });
  entry.stored = record;
  if (isWritten && hasNewArg) await useStoredFiles(entry, context);
  return isWritten;
}

/** Lets a job go on with the stored copies of its files, since the user may delete the picked ones. */
export async function useStoredFiles(entry: Entry, context: OpeningContext): Promise<void> {
  const written = entry.stored!;
  if (context.isClosed || !filesIn([written.arg, written.group]).length) return;
  const [read] = await context.storage.records.read([entry.id]);
  if (!read || isUnreadable(read)) return;
  const withCopies = ({ arg, group, ...record }: JobRecord): JobRecord => ({
    ...record,
    arg: arg === written.arg ? read.arg : arg,
    group: group === written.group ? read.group : group,
  });
  if (entry.stored !== entry.record) entry.stored = withCopies(entry.stored!);
  context.inventory.amend(entry, withCopies(entry.record));
}
