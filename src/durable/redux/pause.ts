import { listen } from '../../core/listen/actionBus.js';
import type { Scope } from '../../core/plan/scope.js';
import { SESSION_KEY } from '../format/keys.js';
import { local } from '../storage/local.js';
import { findLockManager } from '../tabs/locks.js';
import { reportOrPrint } from './steps.js';

// An outbox begins no request while its `paused` option says so, or another owner is signed in.
//
// Tabs share their cookies, so a request goes out as whoever has signed in last. That user's tab
// notes its owner in localStorage, and the outboxes of other owners send nothing meanwhile.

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

/** FNV-1a. The note outlasts a sign-out, so it must not be the owner's id itself. */
function hashOf(owner: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < owner.length; at++)
    hash = Math.imul(hash ^ owner.charCodeAt(at), 0x1000193);
  return hash >>> 0;
}

/**
 * Gives the test for whether another owner has signed in since. `onOtherOwner` is told each time
 * that the test first says yes.
 */
export function joinSession(
  owner: string,
  isSignIn: boolean,
  onOtherOwner: () => void,
): () => boolean {
  if (!owner || !findLockManager()) return () => false;
  const hash = hashOf(owner);
  // Where the hash cannot be stored, an older one must not stop this owner.
  if (isSignIn && !local.set(SESSION_KEY, hash)) local.remove(SESSION_KEY);
  let wasOtherOwner = false;
  return () => {
    const isOtherOwner = Number(local.get(SESSION_KEY) ?? hash) !== hash;
    const isNews = isOtherOwner && !wasOtherOwner;
    wasOtherOwner = isOtherOwner;
    if (isNews) onOtherOwner();
    return isOtherOwner;
  };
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
      const isPausedNow = !!(isOtherOwner?.() || paused?.(scope.store.getState() as never));
      wasPaused ||= isPausedNow;
      return isPausedNow;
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
