import { isDeepStrictEqual } from 'node:util';

const CLEANUP = ['cleanup', 'rollback', 'undoable'];
const IN_ORDER = ['sequence', 'chain', 'cleanup'];
const STOPPED_BY_FAILURE = [...IN_ORDER, 'parallel', 'group', 'race', 'flow'];

/** An observer that holds every start and end against the guarantees, and reports what is wrong. */
export function createChecker(check) {
  const records = new Map();
  const open = new Set();

  function* upFrom(record) {
    for (; record; record = record.parent) yield record;
  }
  const holders = (kind, key) =>
    [...open].filter(
      (one) =>
        one.kind === kind &&
        one.label === key &&
        one.children.length &&
        ![...upFrom(one.parent)].some((outer) => outer.kind === kind && outer.label === key),
    );

  function checkStart(record, parent) {
    const before = parent.children.at(-1);
    if (IN_ORDER.includes(parent.kind) && before) {
      check(
        before.outcome?.phase === 'success',
        '1: a step started before the one before had succeeded',
      );
    }
    for (const outer of upFrom(record)) {
      if (CLEANUP.includes(outer.kind) || outer.kind === 'shared') break;
      check(!outer.hasFailed, '4: a step started after a failure');
    }
    parent.children.push(record);
    if (parent.kind === 'queue' || parent.kind === 'latest') {
      const others = holders(parent.kind, parent.label).filter((one) =>
        one.children.some((child) => !child.outcome),
      );
      check(others.length <= 1, `two steps ran at once under one ${parent.kind} key`);
    }
    if (record.queued) {
      check(parent.children.filter(({ outcome }) => !outcome).length <= 2, 'a limit was passed');
    }
  }

  /** How many writes below a record nothing below it has taken back. */
  function countWrites({ children }) {
    let count = 0;
    for (const child of children) {
      if (child.kind === 'rollback') continue;
      if (child.kind === 'transaction' && child.outcome.phase !== 'success') continue;
      const isWrite = child.kind === 'undoable' && child.children[0]?.outcome.phase === 'success';
      const early = child.children.filter(({ kind }) => kind === 'rollback');
      count += countWrites(child) + isWrite - early.flatMap((one) => one.children).length;
    }
    return count;
  }
  const has = (record, kind) =>
    record.kind === kind || record.children.some((child) => has(child, kind));

  function checkEnd(record) {
    const { kind, children, outcome } = record;
    if (kind !== 'shared') {
      check(
        children.every((child) => child.outcome),
        '7: a step ended before its children',
      );
    }
    if (kind === 'ensure') {
      check(
        children.filter((child) => child.kind === 'cleanup').length === 1,
        '7: not exactly one cleanup',
      );
    }
    if (kind === 'cleanup' && outcome.phase === 'aborted') {
      const own = ['abortOn', 'latest', 'shared', 'queue', 'throttle', 'thunk'].some((inner) =>
        has(record, inner),
      );
      check(own, '7: an outer abort reached a cleanup');
    }
    if (kind === 'parallel' && outcome.phase === 'success') {
      const given = (results) => results.filter((result) => result !== undefined);
      const results = children.map((child) => child.outcome?.result);
      check(
        isDeepStrictEqual(given(outcome.result), given(results)),
        '1: results are out of order',
      );
    }
    if (record.hasFailed) {
      check(outcome.phase !== 'success' || kind === 'race', '4: a step succeeded after a failure');
    }
    if (kind === 'sequence' && outcome.phase === 'error' && record.hasFailed) {
      // An end action that throws comes after the first cause has gone up.
      const { error } = children.at(-1).outcome;
      const isLater = error === 'the reducer threw' || error?.name === 'RollbackError';
      check(outcome.error === error || isLater, '4: the error was replaced');
    }
    if (kind === 'transaction' && !has(record, 'shared')) {
      const undos = children.find((child) => child.kind === 'rollback')?.children ?? [];
      const due = outcome.phase === 'success' ? 0 : countWrites(record);
      check(undos.length === due, `7: ${undos.length} undos ran for ${due} writes`);
    }
  }

  return {
    open,
    isCleaningUp: () => [...open].some(({ kind }) => CLEANUP.includes(kind)),
    observer: {
      onStart(step) {
        const parent = records.get(step.parent);
        const record = { ...step, parent, children: [] };
        records.set(step, record);
        open.add(record);
        if (parent) checkStart(record, parent);
      },
      onEnd(step, outcome) {
        const record = records.get(step);
        check(open.delete(record), '7: a step ended twice');
        record.outcome = outcome;
        checkEnd(record);
        if (outcome.phase === 'error' && STOPPED_BY_FAILURE.includes(record.parent?.kind)) {
          record.parent.hasFailed = true;
        }
      },
    },
  };
}
