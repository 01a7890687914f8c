import type { IdOutcome } from '../format/encoding.js';
import type { JobOutcome } from '../format/record.js';
import type { Command } from './contracts.js';

// What tabs say to each other. A tab of release 0.4 may be listening, so the field names are fixed.

/** A job, or the jobs of a group, have had their end actions in the sender's tab. */
export interface EndMessage {
  kind: 'ended';
  flow: string;
  version: number;
  outcome: JobOutcome;
  result: unknown;
  jobs: { id: string; arg: unknown; idOutcome: IdOutcome | undefined }[];
}

/** A command for the tab that has these jobs. That tab ignores it after the time `until`. */
export interface CommandMessage {
  kind: 'ask';
  /** The message's id. */
  ask: string;
  ids: string[];
  command: Command;
  until: number;
}

/** The reply to a command, for one job. */
export interface ReplyMessage {
  kind: 'answer';
  ask: string;
  id: string;
  /** Whether the command was carried out, or else the message of its error. */
  answer: boolean | string;
}

/** A tab that waits for a lock calls the others, and each says that it is alive. */
export type CallMessage = { kind: 'call' } | { kind: 'alive'; tabId: string };

export type Message = EndMessage | CommandMessage | ReplyMessage | CallMessage;
