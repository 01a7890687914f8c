import { refuse } from '../../core/input/checks.js';
import { isThenable } from '../../core/input/values.js';
import type { Reading } from '../errors/readError.js';
import type { Decide, DecideContext, Settings, Verdict } from '../model/contracts.js';
import { MANY_ANSWERS } from '../schedule/tries.js';

// What becomes of a job after a failure. These rules are asked in turn: the flow's `decide`, the
// outbox's `decide`, the `isTemporary` option, and the default.

export interface Failure {
  error: unknown;
  reading: Reading;
  attempt: number;
  answers: number;
  /** The `timeout` option has ended the try. */
  hasTimedOut: boolean;
  /** It is one of the first 409s after an earlier send, which may still be running. */
  mayBeRunning: boolean;
}

export interface Callbacks {
  contextOf(): DecideContext;
  /** Is told when a callback has given a promise. */
  onPromise(): void;
  /** Is told what a `decide` has thrown. */
  onBrokenDecide(error: unknown): void;
}

export interface Ruling {
  verdict: Verdict;
  /** None of the app's callbacks had a say. */
  isDefault?: boolean;
}

const ANSWERS_OF_DECIDE = ['retry', 'fail', 'hold', undefined];

function defaultVerdict({ reading, mayBeRunning, answers }: Failure): Verdict {
  if (reading.isTemporary || mayBeRunning) return 'retry';
  // The server has answered something, so the write was probably made.
  if (reading.isUnparsed) return answers < MANY_ANSWERS ? 'retry' : 'hold';
  return 'fail';
}

/** It rejects with what the `isTemporary` option throws. */
export async function judge(
  failure: Failure,
  decideOfFlow: Decide | undefined,
  { decide: decideOfOutbox, isTemporary }: Settings,
  callbacks: Callbacks,
): Promise<Ruling> {
  const { error } = failure;
  const noted = <T>(answer: T): T => {
    if (isThenable(answer)) callbacks.onPromise();
    return answer;
  };
  let isBroken = false;
  try {
    for (const decide of [decideOfFlow, decideOfOutbox]) {
      const verdict = decide && ((await noted(decide(error, callbacks.contextOf()))) as Verdict);
      if (!ANSWERS_OF_DECIDE.includes(verdict))
        refuse('the result of options.decide', "'retry', 'fail', 'hold' or undefined", verdict);
      if (verdict === 'hold' && failure.mayBeRunning) return { verdict: 'retry' };
      if (verdict) return { verdict };
    }
  } catch (thrown) {
    isBroken = true;
    callbacks.onBrokenDecide(thrown);
  }

  let verdict: Verdict;
  if (failure.hasTimedOut) verdict = 'retry';
  else if (!isTemporary) verdict = defaultVerdict(failure);
  else verdict = (await noted(isTemporary(error, failure.attempt))) ? 'retry' : 'fail';
  // A broken `decide` may have meant to keep the write.
  return { verdict: isBroken && verdict === 'fail' ? 'hold' : verdict, isDefault: !isTemporary };
}
