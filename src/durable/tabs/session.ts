import { SESSION_KEY } from '../format/keys.js';
import { local } from '../storage/local.js';
import { findLockManager } from './locks.js';

// Tabs share their cookies, so a request goes out as whoever has signed in last. That user's tab
// notes its owner in localStorage, and the outboxes of other owners send nothing meanwhile.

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
