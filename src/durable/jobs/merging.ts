import type { Merging } from '../merging/groups.js';
import type { ActiveJob, JobContext } from './context.js';

/** What a job that has the turn needs to take its neighbours along. */
export function mergingFor({ entry, flow }: ActiveJob, context: JobContext): Merging {
  const { inventory, settings, needs, host } = context;
  return {
    flow: flow!,
    takesBlobs: settings.hasDefaultStorage,
    behind: () => inventory.queues.behind(entry),
    limit: inventory.queues.groupLimitOf(entry),
    isReady: ({ record }) => needs.stateOf(record) === 'met',
    report: host.report,
  };
}
