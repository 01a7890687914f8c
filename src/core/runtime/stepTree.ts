// A read-only view of the running steps, for the few features that have to search them.
//
// A step waits for its children. It may also wait for a step elsewhere in the tree, such as a run that
// its thunk has returned. That step can have any number of awaiters, so the searches go one step at a
// time, and cost no more than their caller reads.
import type { Status } from '../kernel/outcome.js';
import type { Plan } from '../plan/plan.js';
import type { Scope, Store } from '../plan/scope.js';
import type { Run } from '../types/steps.js';
import { frameOfScope } from './frame.js';
import { frameOf } from './run.js';

/** A running step, as it may be looked at. */
export interface StepNode {
  /** Counts up in the order in which a store's steps begin. */
  readonly id: number;
  readonly store: Store;
  readonly plan: Plan | undefined;
  readonly status: Status;
  /** It has stopped, and its children and finalizers have finished. */
  readonly isCompleted: boolean;
  readonly link: { readonly isShielded?: boolean; readonly isDetached?: boolean };
  /** Only the store's root has none. A run's parent is that root. */
  readonly parent: StepNode | undefined;
  /** The live children: the youngest, and from each the next older one. */
  readonly lastChild: StepNode | undefined;
  readonly previous: StepNode | undefined;
  readonly awaited?: StepNode;
  readonly awaiters?: ReadonlySet<StepNode>;
  /** How often its own code is on the stack, and for how many promises or callbacks it waits. */
  readonly entries: number;
  readonly suspensions: number;
}

export const nodeOf = (scope: Scope): StepNode => frameOfScope(scope);
export const nodeOfRun = (run: Run<unknown>): StepNode => frameOf(run)!;
export const rootOf = (scope: Scope): StepNode => frameOfScope(scope).store.root;
export const isTopOfRun = ({ parent }: StepNode): boolean => !!parent && !parent.parent;

/** Gives the steps that a walk goes on to. */
export type Way = (node: StepNode) => IterableIterator<StepNode>;

/** To the steps that wait for this one. */
export function* up({ awaiters, parent, link }: StepNode): IterableIterator<StepNode> {
  if (awaiters) yield* awaiters;
  if (parent && !link.isDetached) yield parent;
}

/** To the steps that this one waits for. */
export function* down({ awaited, lastChild }: StepNode): IterableIterator<StepNode> {
  if (awaited) yield awaited;
  for (let child = lastChild; child; child = child.previous) yield child;
}

/** All that can be reached from `start`, depth first. It passes over those in `met`, and adds the rest. */
export function* walk(
  start: StepNode,
  way: Way,
  met = new Set<StepNode>(),
): IterableIterator<StepNode> {
  const path: Iterator<StepNode>[] = [[start].values()];
  while (path.length) {
    const { done, value: node } = path[path.length - 1].next();
    if (done) path.pop();
    else if (!met.has(node)) {
      met.add(node);
      yield node;
      path.push(way(node));
    }
  }
}

/** Whether `outer` waits for `inner`. It searches from both ends, and so takes the shorter way. */
export function isAround(
  outer: StepNode,
  inner: StepNode,
  fromOuter = walk(outer, down),
  fromInner = walk(inner, up),
): boolean {
  for (const above of fromInner) {
    const below = fromOuter.next();
    if (below.done) return false;
    if (above === outer || below.value === inner) return true;
  }
  return false;
}

/** Whether a step is `outer` or one of its descendants. Awaiters do not count here. */
export function isWithin(node: StepNode | undefined, outer: StepNode): boolean {
  while (node && node !== outer) node = node.parent;
  return !!node;
}

/** These steps and all that wait for them, nearest first. It goes no further up where `isLast` holds. */
export function waitingFor(nodes: StepNode[], isLast?: (node: StepNode) => unknown): Set<StepNode> {
  const found = new Set(nodes);
  // A set visits what is added while it is being walked.
  found.forEach((one) => {
    if (!isLast?.(one)) for (const above of up(one)) found.add(above);
  });
  return found;
}

/** The label of the nearest step around a scope whose plan passes the test. */
export function labelAround(scope: Scope, test: (plan: Plan) => boolean): string | undefined {
  const passes = ({ plan }: StepNode): boolean => !!plan && test(plan);
  const found = Array.from(waitingFor([nodeOf(scope)], passes)).find(passes);
  return found && String(found.plan!.label);
}

/** Is told of what happens to a store's steps, in the middle of it. So it may only take notes. */
export interface TreeObserver {
  /** A step has got its outcome from an abort or a failure, or has passed one on. */
  onStop(node: StepNode): void;
  /** A step has run its own code, or completed. */
  onProgress(node: StepNode): void;
}

/** A store has one observer at most. `undefined` removes it. */
export function observeTree(scope: Scope, observer: TreeObserver | undefined): void {
  frameOfScope(scope).scheduler.hooks = observer;
}
