// The ways in which `mutate.js` breaks the source: a file of src/, a piece of it, and its replacement.
import { outboxMutations } from './durable/mutations.js';
import { queryMutations } from './query/mutations.js';

export const mutations = {
  ...outboxMutations,
  ...queryMutations,
  'rule 1: a failure waits for its cleanup before it goes up': [
    'core/kernel/propagate.ts',
    'if (status < Status.Aborted) continue;',
    'if (status < Status.Aborted) continue; if (fiber.finalizers && parent.parent && !link.catches && !link.isDetached) { let last = fiber.finalizers; while (last.older) last = last.older; last.older = { run: () => parent.end(status, value), older: undefined }; continue; }',
  ],
  'rule 2: a woken flow misses what others have dispatched in answer': [
    'core/listen/actionBus.ts',
    'this.delivery.catchUp(listener);',
    '',
  ],
  'rule 2: waiters hear an answer before abortOn has acted': [
    'core/listen/actionBus.ts',
    'if (!isRun(result)) this.first?.hear(action, envelope.number, store, before);\n      this.depth--;\n      restore(store.scheduler, queued);\n      this.settle();',
    'this.depth--; restore(store.scheduler, queued); this.settle(); if (!isRun(result)) this.first?.hear(action, envelope.number, store, before);',
  ],
  'rule 2: a woken flow does not let a waiter go first': [
    'core/listen/actionBus.ts',
    'else if (wakes) pause(this.store.scheduler);',
    '',
  ],
  'rule 3: retry does not undo a failed attempt': [
    'builders/errors/retry.ts',
    'if (journal) journal',
    'if (false) journal',
  ],
  'rule 3: a write that was aborted in flight stays': [
    'builders/transaction/transaction.ts',
    'scope.status && writes.goesOn',
    'false',
  ],
  'failOn wins over an abortOn on the same action': [
    'core/listen/stoppers.ts',
    '[aborting, failing]',
    '[failing, aborting]',
  ],
  'maxWait never fires': [
    'builders/keyed/debounce.ts',
    'setTimer(maxWait, hurry)',
    'setTimer(maxWait, () => {})',
  ],
  'flush does not skip the time': ['builders/keyed/flush.ts', 'entry.waiting?.hurry()', 'entry'],
  'a throttle never gives its window back': [
    'builders/keyed/throttle.ts',
    'isFresh && isByCaller',
    'false',
  ],
  'a fork that fails leaves its task alone': [
    'builders/task/children.ts',
    "'fork: step', CATCH_ABORTS",
    "'fork: step', CATCH_FAILURES_AND_ABORTS",
  ],
  'a call is not told of the abort': ['builders/task/call.ts', 'cancel.call(result)', 'result'],
  'an inbox keeps nothing': ['builders/listening/inbox.ts', 'this.kept.add(action);', ''],
  'timeout never fires': [
    'builders/time/timeout.ts',
    'setTimer(ms, fail)',
    'setTimer(ms, () => {})',
  ],
  'abortOn ignores actions': ['core/listen/stoppers.ts', 'hit.push(listener)', 'void 0'],
  'shared never joins': [
    'builders/keyed/shared.ts',
    'const old = entry.own;',
    'const old = undefined;',
  ],
  'queue never frees a slot': [
    'builders/keyed/queue.ts',
    'if (place.value.hasSlot) void this.freeSlot();',
    '',
  ],
  'latest never wakes its successor': ['builders/keyed/latest.ts', 'entry.own!.wake?.()', '0'],
  'abort does not go down the tree': [
    'core/kernel/propagate.ts',
    'if (!child.link.isShielded) mark',
    'if (false) mark',
  ],
  'a step ends before its children': [
    'core/kernel/fiber.ts',
    'if (--this.holds || !this.status) return;',
    'if (this.status && this.lastChild) this.holds = 1; if (--this.holds || !this.status) return;',
  ],
  'a sequence carries on after a failure': [
    'core/runtime/frame.ts',
    'then, undefined, index)',
    'then, { catches: (status) => status > 3 }, index)',
  ],
  'results are kept in the order of their end': [
    'core/plan/parallel.ts',
    'results[index!] = result',
    'results[total - missing] = result',
  ],
  'the limit is one too high': [
    'core/plan/limit.ts',
    'pLimit(concurrency)',
    'pLimit(concurrency + 1)',
  ],
  'an abort gets no end action': [
    'core/plan/lifecycle.ts',
    'if (action) scope.dispatch',
    'if (action && status !== Status.Aborted) scope.dispatch',
  ],
  'an aborted run is noisy': ['core/runtime/run.ts', 'promise.catch(ignore)', 'ignore()'],
  'a failed run is silent': [
    'core/runtime/run.ts',
    'if (status === Status.Aborted) promise',
    'promise',
  ],
  'abort() of a thenable is not called': [
    'core/toolkit/adopt.ts',
    'result.abort!(typeof',
    'void (typeof',
  ],
  'outer aborts reach cleanup': [
    'core/kernel/propagate.ts',
    'if (!child.link.isShielded) mark',
    'mark',
  ],
  'a timer is not cleared': ['builders/time/timer.ts', 'clearTimeout(timer)', 'timer'],
  'a key is not deleted': ['builders/keyed/keys.ts', 'entry.siblings.delete(entry.key)', 'entry'],
  'an inner transaction keeps its undos': [
    'builders/transaction/transaction.ts',
    'writes.handTo([outer])',
    'outer',
  ],
  'undos run oldest first': [
    'builders/transaction/writes.ts',
    'a.order - b.order',
    'b.order - a.order',
  ],
  'a watcher hears only once': [
    'builders/listening/watch.ts',
    'isLasting: true',
    'isLasting: false',
  ],
  'the steps of a stream overlap': ['builders/stream/stream.ts', 'isBusy = true;', ''],
  'idle and cancelAll do not wait': [
    'builders/work/barriers.ts',
    '!unit.isCompleted && ',
    'false && ',
  ],
  'idle and cancelAll do not wait for cleanup': [
    'builders/work/barriers.ts',
    '!unit.isCompleted && ',
    '!unit.status && ',
  ],
  'a shield that only watches spares steps from cancelAll': [
    'builders/work/targets.ts',
    ' && !onlyWatches(shield)',
    '',
  ],
  "a queue's step begins in another caller's context": [
    'builders/keyed/queue.ts',
    '(wake) => (place = this.waiting.add({ wake }))).then(begin)',
    '() => (place = this.waiting.add({ wake: () => void Promise.resolve().then(begin) })))',
  ],
  'an aborted run hides the status of an older one': [
    'flows/runStatus.ts',
    'isWeak(decided.change) || ',
    '',
  ],
  'a refused condition is not asked again': [
    'core/toolkit/adopt.ts',
    'if (aborting.length) void',
    'if (false) void',
  ],
};
