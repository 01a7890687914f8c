import { ignore } from '../../core/input/values.js';
import { Status } from '../../core/kernel/outcome.js';
import { copyData, copyOf } from '../format/copyData.js';
import type { JobRecord } from '../format/record.js';
import { withLostId } from '../ids/needs.js';
import { serverIdsIn } from '../ids/serverIds.js';
import { withGroup } from '../merging/groups.js';
import type { JobHost, StuckReason } from '../model/contracts.js';
import type { Job, Work } from '../model/job.js';
import { fits, isUndoing, openIndexOf, whyStuck } from '../model/rules.js';
import { withNextMove, withSuccess } from '../model/rules.js';
import { Tries } from '../schedule/tries.js';
import type { HeldLock } from '../tabs/locks.js';
import { announceEnd, announceStart } from './announce.js';
import { takeFailure } from './failures.js';
import type { Parts } from './parts.js';
import { endReplacedMembers } from './replacedMembers.js';
import { setAside, suspend } from './suspend.js';

// A job's life, from top to bottom: made, stored, its turn, sent, answered, ended, removed.

/** 1. Made. This tab takes on a new job, or one that it has found in the storage. */
export function takeOn(job: Job, lock: HeldLock, host: JobHost, { jobs }: Parts): Work {
  const waitsInPause = !!job.record.outcome;
  const work: Work = {
    job,
    host,
    tries: new Tries(false),
    waitsInPause,
    commands: [],
    wake: ignore,
  };
  jobs.handOver(job, { name: job.stored ? 'thisTab' : 'new', lock, work });
  return work;
}

/** 2. Stored. A new job gets its `order` and its place in its queue. Other tabs wait meanwhile. */
export async function store({ job, host }: Work, parts: Parts): Promise<void> {
  const { jobs, needs, queues, saver } = parts;
  jobs.handOver(job, { ...job.holder, name: 'thisTab' });
  jobs.update(job, { ...job.record, order: ++jobs.lastOrder });
  needs.refresh(job);
  queues.place(job);
  await saver.saveNew(job);
  host.useArgOf(job.record);
}

/**
 * From here on, one loop stores and sends. An answer or a command only changes the record in memory
 * and wakes the loop, so nothing is sent or dispatched on the strength of an unstored record.
 */
export async function run(work: Work, ready: Promise<unknown>, parts: Parts): Promise<void> {
  const { job } = work;
  try {
    await ready;
    while (parts.page.state === 'active' && job.holder.work === work) {
      // Other tabs: one may have taken the job, if the browser has suspended this tab.
      const step = parts.locks.checkLease() ?? takeStep(work, parts);
      if (step) await step;
    }
    if (work.commands.length) await parts.saver.save(work);
  } catch (error) {
    parts.host.fail(error);
  }
  if (job.holder.work === work) await suspend(work, parts);
}

/** The step follows from the record, so a job goes on in the same way after a crash. */
function takeStep(work: Work, parts: Parts): Promise<unknown> | void {
  const { job } = work;
  const { jobs, saver } = parts;
  const woken = new Promise<void>((resolve) => (work.wake = resolve));
  const isMember = jobs.heads.has(job.id);
  const mayMove = !work.attempt && !isMember;
  if (mayMove) {
    // Ids: the job gets those that the server has given since.
    parts.needs.refresh(job);
    fixOutcome(work, parts);
  }
  const reason = stuckReasonOf(work, parts);
  job.stuck &&= reason;
  const hasTurn = mayMove && takeTurn(work, !reason, parts);

  if (job.record !== job.stored || work.commands.length) return saver.save(work);
  if (work.attempt) return woken;
  if (reason) return setAside(work, reason, parts);
  // Merging: a group's head acts for its members, once this tab has the locks of them all.
  const group = jobs.withMembers(job);
  if (isMember || group.some(({ holder }) => !holder.work)) return woken;
  if (job.record.dropped) return endReplacedMembers(job, parts);
  if (isOver(work) && !(work.waitsInPause && parts.host.isPaused())) return end(work, parts);
  if (hasTurn) return send(work, group, parts);
  parts.list.show(group);
  return woken;
}

/** A job whose flow is unknown cannot dispatch its outcome, so only a discard ends it. */
const isOver = ({ job, isDiscarded }: Work): boolean =>
  isDiscarded || (!!job.record.outcome && !!job.flow);

/** A member of a group is stuck when the group's head is. */
export function stuckReasonOf(work: Work, { jobs, needs }: Parts): StuckReason | undefined {
  const { id, record, flow } = work.job;
  const head = jobs.heads.get(id);
  if (head || work.isDiscarded) return head?.stuck;
  const own = whyStuck(record, flow, work.tries.ignoresAge ? -Infinity : Date.now());
  return own ?? (record.needs && needs.stateOf(record) === 'blocked' ? 'blocked' : undefined);
}

/** 3. Its turn. The job begins its next stage or undo, if it may. Says whether it may send now. */
function takeTurn(work: Work, mayGoOn: boolean, parts: Parts): boolean {
  const { job } = work;
  const { jobs, needs, queues, slots } = parts;
  const { record } = job;
  // Ids: the job waits for those that it still needs.
  const hasIds = !record.needs || needs.stateOf(record) === 'met';
  const isReady = mayGoOn && hasIds && !isOver(work) && !work.tries.wait;
  if (!isReady || !queues.hasTurn(job)) {
    slots.free(work);
    return false;
  }
  if (!slots.take(work) || parts.page.state !== 'active') return false;
  queues.keepTurn(job);
  if (openIndexOf(record) >= 0) return true;

  const next = withNextMove(record, job.flow!, Date.now());
  // Merging: the first stage takes the job's neighbours along.
  jobs.update(job, record.merges && !record.stages.length ? withGroup(job, next, parts) : next);
  work.tries = new Tries(true);
  return true;
}

/** A job needs neither its turn nor a slot to come to its outcome. */
export function fixOutcome(work: Work, { jobs, needs, slots }: Parts): void {
  const { record, flow } = work.job;
  if (!fits(record, flow)) return;
  let next = withNextMove(record, flow, Date.now());
  const state = next.outcome || !record.needs ? 'met' : needs.stateOf(record);
  // While a command goes to many jobs, none ends only because its creator got the command first.
  if (typeof state === 'object' && !slots.areStoppedFor(work)) {
    next = withLostId(record, state);
    work.thrown = Object.assign(new Error(), copyOf(next.error));
  }
  if (!next.outcome) return;
  jobs.update(work.job, next);
  work.attempt?.abort();
}

/** 4. Sent. A subscriber may sign out at any action, so each is followed by a check. */
function send(work: Work, group: Job[], parts: Parts): void {
  const { job, tries } = work;
  const { page, settings, slots } = parts;
  if (!group.every((one) => announceStart(one, parts))) return;
  const timeout = job.flow!.timeout ?? settings.timeout;
  tries.begin(timeout);
  tries.onDue = () => work.wake();
  parts.list.show(group);
  if (page.state !== 'active') return;

  work.attempt = work.host.attempt(job.record, job.flow!, timeout * 2 ** tries.timeouts);
  void work.attempt.outcome.then((outcome) => {
    work.attempt = undefined;
    slots.free(work);
    if (page.state === 'active' && !job.record.outcome) {
      if (outcome.status === Status.Succeeded) takeResult(work, outcome.value, parts);
      // If this rejects, the job is left waiting, so the outbox closes before it could send again.
      else takeFailure(work, outcome, parts).catch(parts.host.fail);
    }
    work.wake();
  });
}

/** 5. Answered. The result goes into the record. An undo's result is not kept. */
function takeResult(work: Work, result: unknown, { jobs, settings, host }: Parts): void {
  const { record, flow } = work.job;
  let next: JobRecord;
  try {
    const place = `${flow!.name}: results.${record.stages[openIndexOf(record)].name}`;
    const isUndo = isUndoing(record);
    const kept = isUndo ? undefined : copyData(result, place, settings.hasDefaultStorage);
    next = withSuccess(record, kept);
    // Ids: the last stage's result has the server's.
    const hasIds = flow!.serverId && !isUndo && record.stages.length === flow!.stages.length;
    const assigned = hasIds && serverIdsIn(kept, jobs.withMembers(work.job), flow!);
    if (assigned) next.assigned = assigned;
  } catch (error) {
    next = { ...record, stuck: { reason: 'unstorable', error: host.toPlain(error) } };
  }
  if (!next.stuck) work.tries = new Tries(false);
  jobs.update(work.job, next);
}

/** 6. Ended. Its outcome is stored by now. If the outbox closes first, the next one ends the job. */
async function end(work: Work, parts: Parts): Promise<void> {
  const { job } = work;
  const { jobs, slots, creators, settings } = parts;
  const group = jobs.withMembers(job);
  slots.free(work);
  // Ids: what has become of a local id is stored before anyone hears of it.
  const ids = group.some(({ record }) => record.creates) ? await creators.store(job) : undefined;
  if (!announceEnd(group, job.record, parts, ids?.byJob, work.thrown)) return;
  if (job.flow && settings.flush) await settings.flush();
  // A full storage: the record stands in for an id that there was no room for.
  if (ids) await creators.removeOrKeep(job, ids, () => remove(job, parts));
  else await remove(job, parts);
  if (creators.kept.size) await creators.removeKept();
}

/** 7. Removed. */
async function remove(head: Job, { jobs, queues, saver, settings }: Parts): Promise<void> {
  const group = jobs.withMembers(head);
  // IndexedDB keeps the order of writes. So the next job may have the turn at once, and its first
  // write shares a transaction with this removal. That saves one transaction of three.
  const passTurn = (): void => group.forEach((job) => queues.leave(job));
  await saver.erase(head, settings.hasDefaultStorage ? passTurn : ignore);
  for (const job of group) jobs.handOver(job, { name: 'removed' });
}
