import { abortOf, DETACHED, Frame } from '../core/frame.js';
import { Status } from '../core/outcome.js';
import type { Prepared } from '../core/plan.js';
import { open } from '../core/start.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { buildKeyed, enter, type Entry } from './keys.js';

interface Work {
  /** Runs the step. It is below the first caller, but that caller's abort does not reach it. */
  host: Frame;
  callers: Set<Frame>;
  /** The caller that left last, which waits for the cleanup. */
  last?: Frame;
}

function createWork(first: Frame): Work {
  const host = new Frame(first.runtime, first, DETACHED);
  const work: Work = { host, callers: new Set() };
  host.entry = first.entry;
  host.onEnd = () => {
    host.entry = undefined;
    for (const caller of work.callers) caller.end(host.status, host.value);
    work.last?.end(host.status, host.value);
    work.last?.release();
  };
  return work;
}

function runShared(frame: Frame, step: Prepared, entry: Entry<Work>): void {
  enter(frame, entry);
  const isFirst = !entry.own || entry.own.host.status;
  const work = isFirst ? (entry.own = createWork(frame)) : entry.own!;
  const { host, callers } = work;

  callers.add(frame);
  frame.onStop = () => {
    callers.delete(frame);
    if (callers.size || !host.entry) return;
    work.last = frame;
    frame.holds++;
    host.end(Status.Aborted, abortOf(frame));
  };
  if (isFirst) open(host, step);
}

/**
 * Joins the run under the key, or starts it. The work is aborted when every caller has left.
 *
 * @example
 * dispatch([shared('token', refreshToken()), fetchInbox()]);
 */
export function shared<const S extends Step>(key: string, step: S): BuiltStep<ResultOf<S>> {
  return buildKeyed('shared', key, step, runShared);
}
