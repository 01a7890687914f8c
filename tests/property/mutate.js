// Shows that the property test can fail: it breaks a copy of the source in one way at a time.
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

const COPY = '.tmp/mutant';

const mutations = {
  'abort does not go down the tree': [
    'core/frame.ts',
    'child = child.older) mark(child, abort, marked)',
    'child = child.older);',
  ],
  'a step ends before its children': [
    'core/frame.ts',
    'if (--this.holds || !this.status) return;',
    'if ((--this.holds && !this.lastChild) || !this.status) return;',
  ],
  'a sequence carries on after a failure': [
    'core/sequence.ts',
    'status !== Status.Succeeded',
    'status === Status.Aborted',
  ],
  'results are kept in the order of their end': [
    'core/parallel.ts',
    'results[index] = value',
    'results[this.count] = value',
  ],
  'the limit is one too high': [
    'core/parallel.ts',
    'pLimit(concurrency)',
    'pLimit(concurrency + 1)',
  ],
  'an abort gets no end action': [
    'core/bracket.ts',
    'if (action) dispatch',
    'if (action && status !== Status.Aborted) dispatch',
  ],
  'an aborted run is noisy': ['core/run.ts', 'promise.catch(ignore)', 'ignore()'],
  'a failed run is silent': ['core/run.ts', 'if (status === Status.Aborted) promise', 'promise'],
  'abort() of a thenable is not called': ['core/result.ts', 'result.abort?.(', 'void ('],
  'outer aborts reach cleanup': ['core/start.ts', 'parent, DETACHED)', 'parent, 0)'],
  'a timer is not cleared': ['steps/timer.ts', 'clearTimeout(timer)', 'timer'],
  'a key is not deleted': ['steps/keys.ts', 'entry.siblings.delete(entry.key)', 'entry'],
  'an inner transaction keeps its undos': ['steps/transaction.ts', 'outer?.push(undo)', 'undo'],
};

let missed = 0;
for (const [name, [file, from, to]] of Object.entries(mutations)) {
  rmSync(COPY, { recursive: true, force: true });
  for (const path of ['src', 'tests', 'tsconfig.json', 'package.json'])
    cpSync(path, `${COPY}/${path}`, { recursive: true });
  const source = readFileSync(`src/${file}`, 'utf8');
  if (!source.includes(from)) throw new Error(`src/${file} no longer has: ${from}`);
  writeFileSync(`${COPY}/src/${file}`, source.replace(from, to));

  const { stdout } = spawnSync(
    process.execPath,
    ['--import', 'tsx', 'tests/run.js', 'tests/property'],
    {
      cwd: COPY,
      env: { ...process.env, NO_SHRINK: '1' },
      encoding: 'utf8',
    },
  );
  const trees = /Property failed after (\d+) tests/.exec(stdout)?.[1];
  if (!trees) missed++;
  console.log(`${name}: ${trees ? `caught by tree ${trees}` : 'NOT CAUGHT'}`);
}
rmSync(COPY, { recursive: true });
process.exitCode = missed ? 1 : 0;
