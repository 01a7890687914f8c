// Who else stops when a job does. This only marks jobs: it runs none of their code.
import { abortOf, decide, Status } from './outcome.js';
import type { Link, TreeNode } from './tree.js';

/**
 * Gives jobs an outcome, passes it up as far as a job that handles it, and aborts all below.
 * The result has one list for each job on the way up: that job, and those that it has aborted.
 * Each of them has one more hold, which the caller has to release.
 */
export function propagate<Job extends TreeNode<Job>>(
  jobs: readonly Job[],
  status: Status,
  value: unknown,
): Job[][] {
  const marked: Job[] = [];
  for (const job of jobs) mark(job, status, value, marked);
  return markAbove(marked).map(markBelow);
}

function mark<Job extends TreeNode<Job>>(
  job: Job,
  status: Status,
  value: unknown,
  marked: Job[],
  from?: Link,
): void {
  if (job.isCompleted || !decide(job, status, value, from)) return;
  job.holds++;
  marked.push(job);
  job.scheduler.hooks?.onStop(job);
}

function markAbove<Job extends TreeNode<Job>>(rising: Job[]): Job[] {
  const causes: Job[] = [];
  rising.reverse();
  for (let job; (job = rising.pop());) {
    const { status, value, parent, link, awaiters } = job;
    causes.push(job);
    if (status < Status.Aborted) continue;
    if (!link.isDetached && (parent!.status || !link.catches?.(status, value))) {
      mark(parent!, status, value, rising, link);
    }
    if (awaiters) {
      for (const awaiter of Array.from(awaiters).reverse())
        mark(awaiter, status, value, rising, link);
    }
  }
  return causes;
}

/** Depth first, so that branches end in the order of their start, however deep each is. */
function markBelow<Job extends TreeNode<Job>>(cause: Job): Job[] {
  const abort = abortOf(cause.status, cause.value);
  const branch = [cause];
  const below: Job[] = [];
  for (let job: Job | undefined = cause; job;) {
    for (let child = job.lastChild; child; child = child.previous) {
      if (!child.link.isShielded) mark(child, Status.Aborted, abort, below);
    }
    const awaited: Job | undefined = job.awaited;
    if (awaited && !awaited.status && !awaited.isNeeded?.())
      mark(awaited, Status.Aborted, abort, below);
    if ((job = below.pop())) branch.push(job);
  }
  return branch;
}
