import { refuse } from '../../core/input/checks.js';
import { isThenable } from '../../core/input/values.js';
import type { Reading } from '../errors/readError.js';
import type { Decide, DecideContext, Verdict } from '../model/contracts.js';
import { MANY_ANSWERS } from '../schedule/tries.js';

// What becomes of a job after a failure. These rules are asked in turn: the flow's `decide`, the
// outbox's `decide`, and the default.

export interface Failure {
  error: unknown;
  reading: Reading;
  answers: number;
  /** It is one of the first 409s after an earlier send, which may still be running. */
  mayBeRunning: boolean;
  /** A finished stage has an `undo`, and the failed one was never sent before this try. */
  mayRollBack: boolean;
}

export interface Callbacks {
  contextOf(): DecideContext;
  /** Is told when a `decide` has given a promise. */
  onPromise(): void;
  /** Is told what a `decide` has thrown. */
  onBrokenDecide(error: unknown): void;
}

export interface Ruling {
  verdict: Verdict;
  /** A `decide` has asked for it. */
  isAsked?: true;
}

const VERDICTS = ['retry', 'fail', 'hold', undefined];

function defaultVerdict({ reading, answers, mayBeRunning, mayRollBack }: Failure): Verdict {
  const { isTemporary, status = 0 } = reading;
  if (isTemporary || mayBeRunning) return 'retry';
  if (status >= 400) return mayRollBack ? 'fail' : 'hold';
  return answers < MANY_ANSWERS ? 'retry' : 'hold';
}

export async function judge(
  failure: Failure,
  deciders: (Decide | undefined)[],
  callbacks: Callbacks,
): Promise<Ruling> {
  try {
    for (const decide of deciders) {
      if (!decide) continue;
      const given = decide(failure.error, callbacks.contextOf());
      if (isThenable(given)) callbacks.onPromise();
      const verdict = (await given) as Verdict;
      if (!VERDICTS.includes(verdict))
        refuse('the result of options.decide', "'retry', 'fail', 'hold' or undefined", verdict);
      if (verdict === 'hold' && failure.mayBeRunning) return { verdict: 'retry' };
      if (verdict) return { verdict, isAsked: true };
    }
  } catch (thrown) {
    callbacks.onBrokenDecide(thrown);
    // A broken `decide` may have meant to keep the write.
    return { verdict: defaultVerdict({ ...failure, mayRollBack: false }) };
  }
  return { verdict: defaultVerdict(failure) };
}
