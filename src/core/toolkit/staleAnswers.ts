// In one run, a query step never gives data that an earlier mutation step has invalidated. A step does
// not know the tags. So where Toolkit has put an invalidation off, it goes by the time of the answer.
import type { Frame } from '../runtime/frame.js';
import { requestsOf } from './requestLog.js';

/** What a query resolves with. */
interface Answer {
  requestId: string;
  isLoading: boolean;
  startedTimeStamp: number;
}

type RunFrame = Frame & { staleUntil?: number };

function runAround(frame: Frame): RunFrame {
  while (frame.parent!.parent) frame = frame.parent!;
  return frame;
}

export function noteMutationStep(frame: Frame): void {
  const run = runAround(frame);
  frame.defer(() => (run.staleUntil = requestsOf(frame).staleUntil || run.staleUntil));
}

/**
 * Is called as a query step starts that sends no request of its own. Gives the test of its answer,
 * which says whether it has set about getting a newer one.
 */
export function guardAnswer(
  frame: Frame,
  dispatchAgain: () => void,
  refetch: () => void,
): (answer: unknown) => unknown {
  // While it is not set, no answer counts as older.
  const { staleUntil } = runAround(frame);
  const log = requestsOf(frame);
  return (answer) => {
    const { requestId, isLoading, startedTimeStamp } = answer as Answer;
    // Toolkit 1.9 and early 2 do not wait for the refetch after an invalidation.
    const isStale = isLoading ? log.countOpen(requestId) : startedTimeStamp <= staleUntil!;
    if (isStale && isLoading) log.afterLastAction(requestId, frame.suspend(dispatchAgain));
    else if (isStale) frame.resume(refetch);
    return isStale;
  };
}
