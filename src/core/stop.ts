import { windDown } from './close.js';
import { APART, type Frame } from './frame.js';
import { abortOf, decide, Status } from './outcome.js';
import type { Scope } from './scope.js';

/** Gives a frame that has not closed an outcome. If that wins, the frame is held until `releaseAll`. */
function mark(frame: Frame, status: Status, value: unknown, marked: Frame[], from?: Frame): void {
  if ((frame.status && !frame.holds) || !decide(frame, status, value, from)) return;
  // An end action that went out before does not stand for this outcome.
  frame.endAction = undefined;
  frame.holds++;
  marked.push(frame);
}

/** Ends a frame. The most frequent end, a success with nothing below it, takes no list. */
export function stop(frame: Frame, status: Status, value: unknown): void {
  if (status >= Status.Aborted || frame.lastChild !== undefined || frame.stopHooks !== undefined) {
    stopAll([frame], status, value);
  } else if (decide(frame, status, value) && !frame.holds) {
    // Whatever holds a frame closes it by letting go. Nothing holds this one.
    frame.holds++;
    windDown(frame);
  }
}

/**
 * Ends steps as one, and with them all that cannot go on. Every frame is marked before any code of
 * a builder or a user runs, since an end action could otherwise wake a step that has not heard yet.
 */
export function stopAll(scopes: readonly Scope[], status: Status, value: unknown): void {
  const marked: Frame[] = [];
  for (const scope of scopes) mark(scope as Frame, status, value, marked);
  const branches = markAbove(marked).map(markBelow);
  for (const branch of branches)
    for (const frame of branch) if (frame.stopHooks) callStopHooks(frame);
  releaseAll(branches, 0);
}

/** Passes outcomes up, as far as a step that handles them, one way after the other. */
function markAbove(rising: Frame[]): Frame[] {
  const causes: Frame[] = [];
  if (rising.length > 1) rising.reverse();
  for (let frame; (frame = rising.pop());) {
    const { status, value, parent, followers } = frame;
    causes.push(frame);
    if (status < Status.Aborted) continue;
    if (frame.index !== APART && (parent!.status || !frame.catches?.(status, value))) {
      mark(parent!, status, value, rising, frame);
    }
    if (followers) {
      for (const follower of Array.from(followers).reverse())
        mark(follower, status, value, rising, frame);
    }
  }
  return causes;
}

/** Aborts all below a cause, depth first, so that branches end in index order however deep each is. */
function markBelow(cause: Frame): Frame[] {
  const abort = abortOf(cause.status, cause.value);
  const branch = [cause];
  const below: Frame[] = [];
  for (let frame: Frame | undefined = cause; frame;) {
    for (let child = frame.lastChild; child; child = child.older) {
      if (!child.isCleanup) mark(child, Status.Aborted, abort, below);
    }
    const leader: Frame | undefined = frame.leader;
    if (leader && !leader.isNeeded?.()) mark(leader, Status.Aborted, abort, below);
    if ((frame = below.pop())) branch.push(frame);
  }
  return branch;
}

function callStopHooks(frame: Frame): void {
  const hooks = frame.stopHooks!;
  frame.stopHooks = undefined;
  for (const hook of hooks) {
    try {
      hook(frame.value, frame.status);
    } catch (error) {
      frame.report(error);
    }
  }
}

/** A cause ends before the steps that it has stopped, so they wait while its code is on the stack. */
function releaseAll(branches: Frame[][], index: number): void {
  while (index < branches.length) {
    const branch = branches[index++];
    for (const frame of branch) frame.release();
    if (branch[0].busy && index < branches.length) {
      return void (branch[0].jobs ??= []).push(releaseAll.bind(null, branches, index));
    }
  }
}
