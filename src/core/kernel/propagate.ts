// Who else stops when a fiber does. This only marks fibers: it runs none of their code.
import { abortOf, decide, Status } from './outcome.js';
import type { Link, TreeNode } from './tree.js';

/**
 * Gives fibers an outcome, passes it up as far as a fiber that handles it, and aborts all below.
 * The result has one list for each fiber on the way up: that fiber, and those that it has aborted.
 * Each of them has one more hold, which the caller has to release.
 */
export function propagate<Fiber extends TreeNode<Fiber>>(
  fibers: readonly Fiber[],
  status: Status,
  value: unknown,
): Fiber[][] {
  const marked: Fiber[] = [];
  for (const fiber of fibers) mark(fiber, status, value, marked);
  return markAbove(marked).map(markBelow);
}

function mark<Fiber extends TreeNode<Fiber>>(
  fiber: Fiber,
  status: Status,
  value: unknown,
  marked: Fiber[],
  from?: Link,
): void {
  if (fiber.isCompleted || !decide(fiber, status, value, from)) return;
  fiber.holds++;
  marked.push(fiber);
  fiber.scheduler.hooks?.onStop(fiber);
}

function markAbove<Fiber extends TreeNode<Fiber>>(rising: Fiber[]): Fiber[] {
  const causes: Fiber[] = [];
  rising.reverse();
  for (let fiber; (fiber = rising.pop());) {
    const { status, value, parent, link, awaiters } = fiber;
    causes.push(fiber);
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
function markBelow<Fiber extends TreeNode<Fiber>>(cause: Fiber): Fiber[] {
  const abort = abortOf(cause.status, cause.value);
  const branch = [cause];
  const below: Fiber[] = [];
  for (let fiber: Fiber | undefined = cause; fiber;) {
    for (let child = fiber.lastChild; child; child = child.previous) {
      if (!child.link.isShielded) mark(child, Status.Aborted, abort, below);
    }
    const awaited: Fiber | undefined = fiber.awaited;
    if (awaited && !awaited.status && !awaited.isNeeded?.())
      mark(awaited, Status.Aborted, abort, below);
    if ((fiber = below.pop())) branch.push(fiber);
  }
  return branch;
}
