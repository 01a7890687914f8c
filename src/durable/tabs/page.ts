// What the page and the outbox's run allow. `relay/lifecycle.ts` has the transitions.

export type PageState =
  /** Jobs are stored and sent. */
  | 'active'
  /** The browser has frozen the page. Its locks are released, and the jobs' callers wait on. */
  | 'frozen'
  /** The user has left the page, and may come back. Its locks are released, and its jobs suspended. */
  | 'left'
  /** The outbox was aborted or has failed. It keeps its locks until its writes have ended. */
  | 'closing'
  /** The outbox is over, and the page was frozen or left, so it has no locks for its last writes. */
  | 'closed';

export interface Page {
  state: PageState;
}

/** Without its locks, a tab must not write a job's progress, since the job may be another tab's. */
export const hasLocks = ({ state }: Page): boolean => state === 'active' || state === 'closing';
