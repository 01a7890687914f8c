// The model of the third rule.
import { ok, upFrom } from './machine.js';

/** The nearest step that collects writes. An undo is outside any transaction. */
function journalOf(step) {
  const found = [...upFrom(step.parent)].find((one) => one.writes || one.isRollback);
  return found?.writes && found;
}

/** Shared work has a journal between itself and its first caller, which belongs to all its callers. */
const outerJournals = (step) => (step.work?.callers ?? [step]).map(journalOf);

function transactionsOf(journal) {
  if (journal.isTransaction) return [journal];
  return outerJournals(journal).filter(Boolean).flatMap(transactionsOf);
}

function goesOn(journal) {
  const all = transactionsOf(journal);
  return !all.length || all.some(({ outcome }) => !outcome);
}

function handOver(step) {
  const outers = outerJournals(step);
  for (const write of step.writes.splice(0)) {
    write.owners += outers.length - 1;
    for (const outer of outers) outer?.writes.push(write);
  }
}

/** Inside a transaction, lets a step collect the writes below it until it ends. */
export function withJournal(step) {
  if (!journalOf(step)) return false;
  step.writes = [];
  step.cleanups.push(() => handOver(step));
  return true;
}

export function withSharedJournal(work) {
  if (!journalOf(work)) return;
  const journal = { parent: work.parent, writes: [], work };
  work.parent = journal;
  work.cleanups.push(() => handOver(journal));
}

const notUndone = (cause, undos) => ({
  kind: 'rollback',
  value: { name: 'RollbackError', cause, undos },
});

function* undoAll(world, step, writes, { mayGoOn, onFailure, then }) {
  function* rollback(_, own) {
    writes.sort((a, b) => a.order - b.order);
    while (writes.length && mayGoOn()) {
      const write = writes.pop();
      if (--write.owners) continue;
      const { kind, value } = yield* world.attempt(own, write.undo, () => true);
      if (kind !== 'ok') yield* onFailure({ error: value }) ?? [];
    }
  }
  yield* world.start(step, rollback, { isCleanup: true, isRollback: true, then });
}

function undoEarly(world, step, journal, writes, cause, then) {
  const onFailure = (undo) => {
    const all = transactionsOf(journal);
    return world.stop(all.length ? all : [step], notUndone(cause, [undo]));
  };
  return undoAll(world, step, writes, { mayGoOn: () => goesOn(journal), onFailure, then });
}

/** Undoes the writes of a failed attempt. */
export function* takeBack(world, step, cause) {
  let isDone = !step.writes.length;
  const then = () => ((isDone = true), world.resume(step));
  if (!isDone) yield* undoEarly(world, step, step, step.writes, cause, then);
  while (!isDone) yield 'wait';
  yield* world.goOn(step);
}

export const transactions = {
  *transaction(world, step, { child }) {
    Object.assign(step, { isTransaction: true, writes: [] });
    step.cleanups.push(({ kind, value }) => {
      if (kind === 'ok') return handOver(step);
      if (!step.writes.length) return undefined;
      const undos = [];
      return undoAll(world, step, step.writes, {
        mayGoOn: () => true,
        onFailure: (undo) => void undos.push(undo),
        then: () => (undos.length ? world.stop([step], notUndone(value, undos)) : []),
      });
    });
    return yield* world.run(step, child);
  },

  *undoable(world, step, { child, other }) {
    const journal = journalOf(step);
    if (!journal) throw { name: 'TypeError' };
    function* then(outcome) {
      if (outcome.kind !== 'ok' || child.kind === 'nothing')
        return yield* world.stop([step], outcome);
      const write = { order: ++world.writeCount, owners: 1, undo: other };
      if (step.outcome && goesOn(journal)) {
        step.cleanups.push(({ value }) =>
          undoEarly(world, step, journal, [write], value, () => []),
        );
      } else {
        journal.writes.push(write);
        yield* world.stop([step], ok(outcome.value));
      }
    }
    yield* world.start(step, child, { isCleanup: true, then });
    yield* world.forever();
  },
};
