import type { Job } from '../model/job.js';
import { announceEnd } from './announce.js';
import type { Parts } from './parts.js';

/**
 * Ends the members of a group with `abort`, once `retryJob` has replaced the joint argument. The
 * head's record names them as `dropped` until they are removed, or they would look unsent.
 */
export async function endReplacedMembers(head: Job, parts: Parts): Promise<void> {
  const { jobs, saver, settings } = parts;
  const members = jobs.membersOf(head);
  if (members.length) {
    if (!announceEnd(members, { ...head.record, outcome: 'abort' }, parts)) return;
    await settings.flush?.();
    await saver.eraseEach(members);
  }
  for (const member of members) jobs.handOver(member, { name: 'removed' });
  const { dropped, ...record } = head.record;
  jobs.update(head, record);
}
