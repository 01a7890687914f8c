// Shows that the random tests can fail: it breaks a copy of the source in one way at a time.
// Arguments choose the breaks whose names contain them.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

const COPY = '.tmp/mutant';

const mutations = {
  'rule 1: a failure waits for its cleanup before it goes up': [
    'core/stop.ts',
    'if (status < Status.Aborted) continue;',
    'if (status < Status.Aborted) continue; if (frame.cleanups && frame.parent!.parent && !frame.catches && frame.index !== APART) { let last = frame.cleanups; while (last.older) last = last.older; last.older = { cleanup: () => frame.parent!.end(status, value), older: undefined }; continue; }',
  ],
  'rule 2: a woken flow misses what others have dispatched in answer': [
    'core/hearing.ts',
    'this.round.catchUp(listener);',
    '',
  ],
  'rule 2: waiters hear an answer before abortOn has acted': [
    'core/hearing.ts',
    'if (!isRun(result)) this.abortOn(action, notice.number);\n      this.depth--;\n      store.paused = paused;\n      this.settle();',
    'this.depth--; store.paused = paused; this.settle(); if (!isRun(result)) this.abortOn(action, notice.number);',
  ],
  'rule 2: a woken flow does not let a waiter go first': [
    'core/hearing.ts',
    'else if (wakes) round.pause();',
    '',
  ],
  'rule 3: retry does not undo a failed attempt': [
    'steps/retry.ts',
    'if (journal) journal',
    'if (false) journal',
  ],
  'rule 3: a write that was aborted in flight stays': [
    'steps/transaction.ts',
    'scope.status && writes.goesOn',
    'false',
  ],
  'timeout never fires': ['steps/timeout.ts', 'setTimer(ms, fail)', 'setTimer(ms, () => {})'],
  'abortOn ignores actions': ['core/hearing.ts', 'frames.push(frame)', 'void 0'],
  'shared never joins': ['steps/shared.ts', 'const old = entry.own;', 'const old = undefined;'],
  'queue never frees a slot': ['steps/queue.ts', 'place.free?.();', ''],
  'latest never wakes its successor': [
    'steps/latest.ts',
    'Promise.resolve().then(entry.own!.wake)',
    '0',
  ],
  'abort does not go down the tree': [
    'core/stop.ts',
    'if (!child.isCleanup) mark',
    'if (false) mark',
  ],
  'a step ends before its children': [
    'core/frame.ts',
    'if ((this.holds > 1 || !this.status) &&',
    'if (this.status && this.lastChild) this.holds = 1; if ((this.holds > 1 || !this.status) &&',
  ],
  'a sequence carries on after a failure': [
    'core/start.ts',
    'start(parent, step, next, undefined, false, index)',
    'start(parent, step, next, (status) => status > 3, false, index)',
  ],
  'results are kept in the order of their end': [
    'core/parallel.ts',
    'frame.steps![index] = result',
    'frame.steps![frame.steps!.length - frame.count] = result',
  ],
  'the limit is one too high': [
    'core/parallel.ts',
    'pLimit(concurrency)',
    'pLimit(concurrency + 1)',
  ],
  'an abort gets no end action': [
    'core/bracket.ts',
    'if (action) scope.dispatch',
    'if (action && status !== Status.Aborted) scope.dispatch',
  ],
  'an aborted run is noisy': ['core/run.ts', 'promise.catch(ignore)', 'ignore()'],
  'a failed run is silent': ['core/run.ts', 'if (status === Status.Aborted) promise', 'promise'],
  'abort() of a thenable is not called': ['core/result.ts', 'result.abort(typeof', 'void (typeof'],
  'outer aborts reach cleanup': ['core/stop.ts', 'if (!child.isCleanup) mark', 'mark'],
  'a timer is not cleared': ['steps/timer.ts', 'clearTimeout(timer)', 'timer'],
  'a key is not deleted': ['steps/keys.ts', 'entry.siblings.delete(entry.key)', 'entry'],
  'an inner transaction keeps its undos': [
    'steps/transaction.ts',
    'writes.handTo([outer])',
    'outer',
  ],
  'undos run oldest first': ['steps/writes.ts', 'a.order - b.order', 'b.order - a.order'],
  'a watcher hears only once': ['steps/watch.ts', "role: 'every'", "role: 'once'"],
  'the steps of a stream overlap': ['steps/stream.ts', 'isBusy = true;', ''],
  'idle does not wait': ['steps/idle.ts', '!onlyWatches && !isAsking', 'false'],
  'cancelAll does not wait for cleanup': ['steps/cancelAll.ts', '=> !isAsking', '=> false'],
  'an aborted run hides the status of an older one': [
    'flows/report.ts',
    "decided.change.phase === 'aborted' || ",
    '',
  ],
  'a refused condition is not asked again': [
    'core/result.ts',
    'wasTurnedDown && aborting.length',
    'false',
  ],
};

/** The number of the random case that fails, if one does. */
function firstFailure(folder) {
  const { stdout } = spawnSync(process.execPath, ['--import', 'tsx', 'tests/run.js', folder], {
    cwd: COPY,
    env: { ...process.env, NO_SHRINK: '1' },
    encoding: 'utf8',
  });
  const number = /Property failed after (\d+) tests/.exec(stdout)?.[1];
  return number && `caught by case ${number} of ${folder}`;
}

function copySource() {
  rmSync(COPY, { recursive: true, force: true });
  for (const path of ['src', 'tests', 'tsconfig.json', 'package.json'])
    cpSync(path, `${COPY}/${path}`, { recursive: true });
}

const firstCatch = () => firstFailure('tests/model') ?? firstFailure('tests/property');

copySource();
if (firstCatch()) throw new Error('The random tests fail on the source as it is');

const chosen = process.argv.slice(2);
let missed = 0;
for (const [name, [file, from, to]] of Object.entries(mutations)) {
  if (chosen.length && !chosen.some((part) => name.includes(part))) continue;
  copySource();
  const source = readFileSync(`src/${file}`, 'utf8');
  if (!source.includes(from)) throw new Error(`src/${file} no longer has: ${from}`);
  writeFileSync(`${COPY}/src/${file}`, source.replace(from, to));

  const caught = firstCatch();
  if (!caught) missed++;
  console.log(`${name}: ${caught ?? 'NOT CAUGHT'}`);
}
rmSync(COPY, { recursive: true, force: true });
process.exitCode = missed ? 1 : 0;
