// The links between fibers.
import type { Catches, Outcome } from './outcome.js';
import type { Scheduler } from './scheduler.js';

/** How a fiber hangs on its parent. */
export interface Link {
  /** Which of its outcomes its parent handles. All others become the parent's. */
  readonly catches?: Catches;
  /** Abort from above does not reach it. */
  readonly isShielded?: boolean;
  /** It sees its parent's context, but is not among its children. */
  readonly isDetached?: boolean;
}

export const CHILD: Link = {};
export const DETACHED: Link = { isDetached: true };

/** A fiber, as far as the tree and the passing of outcomes are concerned. */
export interface TreeNode<Node> extends Outcome {
  readonly scheduler: Scheduler;
  readonly parent: Node | undefined;
  readonly link: Link;
  /** Its live children, and its own code on the stack. It completes when the last has gone. */
  holds: number;
  readonly isCompleted: boolean;

  // The live children, as a linked list.
  lastChild: Node | undefined;
  previous: Node | undefined;
  next: Node | undefined;

  /** A fiber outside its subtree whose outcome it takes. */
  awaited?: Node;
  /** The fibers that await it. They count as further parents. */
  awaiters?: Set<Node>;
  /** Whether it goes on although an awaiter has stopped. */
  isNeeded?: () => boolean;
}

export function attach<Node extends TreeNode<Node>>(parent: Node, child: Node): void {
  const previous = (child.previous = parent.lastChild);
  if (previous !== undefined) previous.next = child;
  parent.lastChild = child;
}

export function detach<Node extends TreeNode<Node>>(parent: Node, child: Node): void {
  const { previous, next } = child;
  if (previous !== undefined) previous.next = next;
  if (next !== undefined) next.previous = previous;
  else parent.lastChild = previous;
  child.previous = child.next = undefined;
}
