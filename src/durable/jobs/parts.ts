import type { IdOutcomes } from '../ids/idOutcomes.js';
import type { Needs } from '../ids/needs.js';
import type { JobList } from '../listing/jobList.js';
import type { OutboxHost, Settings } from '../model/contracts.js';
import type { Job } from '../model/job.js';
import type { JobTable } from '../model/jobTable.js';
import type { Message } from '../model/messages.js';
import type { Queues } from '../schedule/queues.js';
import type { Slots } from '../schedule/slots.js';
import type { Channel } from '../tabs/channel.js';
import type { Locks } from '../tabs/locks.js';
import type { Page } from '../tabs/page.js';
import type { Creators } from './creators.js';
import type { FrozenJobs } from './frozenJobs.js';
import type { RelatedJobs } from './relatedJobs.js';
import type { Saver } from './saver.js';

/** What a job passes through in its life. Code that needs less picks from these. */
export interface Parts {
  readonly page: Page;
  readonly settings: Settings;
  readonly host: OutboxHost;
  readonly jobs: JobTable;
  readonly queues: Queues<Job>;
  readonly slots: Slots;
  readonly saver: Saver;
  readonly list: JobList;
  readonly locks: Locks;
  readonly channel: Channel<Message>;
  readonly frozenJobs: FrozenJobs;
  readonly needs: Needs;
  readonly idOutcomes: IdOutcomes;
  readonly creators: Creators;
  readonly related: RelatedJobs;
  /** The ids of the jobs that have been reported as stuck. */
  readonly reported: Set<string>;
}
