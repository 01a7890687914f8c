import type { IdOutcome } from '../format/encoding.js';
import { type ServerIds, unchanged } from '../format/localIds.js';
import type { ListUpdate } from '../model/contracts.js';
import { byOrder, type Entry, type Inventory } from '../model/inventory.js';
import { localIdsOf } from '../model/rules.js';
import type { OpeningContext } from './context.js';

// A job's relatives are the jobs that need the id which it creates, and the members of its group. This
// passes on to them what happens to the job.

/** Makes the relatives look again, after a job has got stuck, has been retried or has ended. */
export function wakeRelatives(entry: Entry, context: OpeningContext): void {
  const { inventory, needs } = context;
  for (const dependent of inventory.dependents.get(entry.id)) {
    if (dependent.work) dependent.work.wake();
    else if (dependent.stuck === 'blocked' && needs.stateOf(dependent.record) !== 'blocked')
      context.readLater(dependent.id);
  }
  for (const member of inventory.membersOf(entry)) {
    if (member.work) member.work.wake();
    else if (member.stuck && !entry.stuck) context.readLater(member.id);
  }
}

/** These stuck jobs and all that are stuck with them, so that a retry frees them in one move. */
export function withStuckRelatives(entries: Entry[], inventory: Inventory): Entry[] {
  const all = new Set(entries);
  // A set visits what is added while it is being walked.
  all.forEach((entry) => {
    const blocked = inventory.dependents.get(entry.id).filter(({ stuck }) => stuck === 'blocked');
    for (const relative of blocked.concat(inventory.membersOf(entry))) all.add(relative);
  });
  return Array.from(all);
}

/** Notes that a job has ended, and hands the server's id to the jobs that need it. Gives those. */
export function passOnEnd(
  entry: Entry,
  end: NonNullable<Entry['end']>,
  idOutcome: IdOutcome | undefined,
  context: OpeningContext,
): Entry[] {
  const { inventory, outcomes, needs } = context;
  if (idOutcome) outcomes.learn(idOutcome);
  inventory.markEnded(entry, end);
  // Oldest first, since a job that moves to another queue is put in from the back.
  const dependents = inventory.dependents.get(entry.id).sort(byOrder);
  for (const dependent of dependents) needs.refresh(dependent);
  wakeRelatives(entry, context);
  return dependents;
}

function replacementFor({ id, serverId }: IdOutcome, dependents: Entry[]): ServerIds | undefined {
  if (serverId === undefined) return undefined;
  const held = dependents.flatMap(({ record }) => localIdsOf(record));
  return { ...unchanged(held.filter((other) => other.includes(id))), [id]: serverId };
}

/** Like `passOnEnd`. Gives the update that takes the job off the list, and shows the server's id. */
export function endInList(
  entry: Entry,
  end: NonNullable<Entry['end']>,
  idOutcome: IdOutcome | undefined,
  context: OpeningContext,
): ListUpdate | undefined {
  const dependents = passOnEnd(entry, end, idOutcome, context);
  const ids = idOutcome && replacementFor(idOutcome, dependents);
  context.reported.delete(entry.id);
  return context.jobList.onEnd(entry.id, ids, dependents);
}
