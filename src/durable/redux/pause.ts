import { listen } from '../../core/listen/actionBus.js';
import type { Scope } from '../../core/plan/scope.js';
import { joinSession } from '../tabs/session.js';
import { reportOrPrint } from './steps.js';

// An outbox begins no request while its `paused` option says so, or another owner is signed in.

export interface Pause {
  isPaused(): boolean;
  /** Looks again, and calls `onEnd` if a pause has ended. */
  check(): void;
}

interface Options {
  /** The `paused` option. If it throws, the outbox fails. */
  paused: ((state: never) => unknown) | undefined;
  /** It is left out with `sharedSession: false`. */
  session: { owner: string; isSignIn: boolean } | undefined;
  onEnd(): void;
}

function reportOtherOwner(scope: Scope): void {
  const error = new Error(
    'redux-orchestra: the outbox has stopped sending, since another tab has opened one for another owner. Its jobs are kept.',
  );
  reportOrPrint(scope, Object.assign(error, { reason: 'otherOwner' }));
}

export function followPause(scope: Scope, { paused, session, onEnd }: Options): Pause {
  const isOtherOwner =
    session && joinSession(session.owner, session.isSignIn, () => reportOtherOwner(scope));
  let wasPaused = false;
  const isPaused = (): boolean => {
    try {
      const answer = !!(isOtherOwner?.() || paused?.(scope.store.getState() as never));
      wasPaused ||= answer;
      return answer;
    } catch (error) {
      if (!scope.status) scope.fail(error);
      return true;
    }
  };
  const hasEnded = (): boolean => {
    if (isPaused() || !wasPaused) return false;
    wasPaused = false;
    return true;
  };
  if (paused) listen(scope, { test: hasEnded, hear: onEnd, isLasting: true, name: 'the outbox' });
  return { isPaused, check: () => void (hasEnded() && onEnd()) };
}
