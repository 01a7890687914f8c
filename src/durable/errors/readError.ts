import { isNetworkFailure } from '../../core/input/networkError.js';
import type { Fields } from '../../core/input/values.js';
import { CLIENTS, type ErrorPattern } from './clients.js';
import { retryAfterOf } from './retryAfter.js';

// What an error means: whether the server has answered, with which status, and whether it may pass.

export interface Reading {
  status: number | undefined;
  isTemporary: boolean;
  /** False for a network error, a timeout or an abort that has no status. */
  isAnswer: boolean;
  /** The answer could not be parsed, and is not known to be a refusal. */
  isUnparsed: boolean;
  /** The wait that the server has asked for, in ms. */
  retryAfter: number | undefined;
}

const WRAPPING_FIELDS = [
  'cause',
  'networkError',
  'context',
  'response',
  'meta',
  'error',
  'originalError',
];
const DEEPEST = 5;

const TEMPORARY_STATUSES = [0, 401, 408, 425, 429];

const isPage = (text: unknown): boolean =>
  typeof text === 'string' && /^\s*<(!doctype html|html|head|body|!--)/i.test(text);

/** The error and all that it wraps, outermost first. */
function levelsOf(error: unknown): Fields[] {
  const depths = new Map<Fields, number>([[Object(error), 0]]);
  // A map visits what is added while it is being walked.
  depths.forEach((depth, level) => {
    for (const field of depth < DEEPEST ? WRAPPING_FIELDS : []) {
      const inner = level[field] as Fields;
      if (inner && typeof inner === 'object' && !depths.has(inner)) depths.set(inner, depth + 1);
    }
  });
  return Array.from(depths.keys());
}

const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');

/** RTK Query has its message in `error`. A base query on axios has it in `data`, if there is no status. */
const messageOf = ({ message, error, status, data }: Fields): string =>
  textOf(message) || textOf(error) || (status === undefined ? textOf(data) : '');

/** An event has no `name`. */
const nameOf = (level: Fields): unknown => level.name ?? Object(level)[Symbol.toStringTag];

/** The first row with this meaning that the error fits. */
function rowOf(
  means: ErrorPattern['means'],
  level: Fields,
  message = messageOf(level),
): ErrorPattern | undefined {
  const fits = (pattern: RegExp | undefined, value: unknown): boolean =>
    !pattern || pattern.test(textOf(value));
  return CLIENTS.find(
    (row) =>
      row.means === means &&
      fits(row.name, nameOf(level)) &&
      fits(row.type, level.type) &&
      fits(row.code, level.code) &&
      fits(row.status, level.status) &&
      fits(row.message, message),
  );
}

/** The message of the error that a client has wrapped, if it is one that repeats that. */
function wrappedMessageOf(level: Fields): string | undefined {
  const row = rowOf('wrapped', level);
  return row && messageOf(level).replace(row.message!, '');
}

const isStatus = (value: unknown): value is number =>
  Number.isInteger(value) && (value === 0 || ((value as number) >= 100 && (value as number) < 600));

function statusOf(level: Fields): number | undefined {
  const { status, originalStatus, statusCode, data } = level;
  const inMessage = rowOf('status', level)?.message!.exec(messageOf(level))![1];
  return [status, originalStatus, statusCode, Object(data).httpStatus, Number(inMessage)].find(
    isStatus,
  );
}

function isLost(level: Fields): boolean {
  const message = wrappedMessageOf(level);
  return (
    !!rowOf('lost', level, message) ||
    isNetworkFailure(message === undefined ? level : { name: 'TypeError', message })
  );
}

function showsPage(level: Fields): boolean {
  const { data, bodyText, rawResponse } = level;
  return (
    isPage(wrappedMessageOf(level) ?? messageOf(level)) ||
    !!rowOf('page', level) ||
    (!!rowOf('unparsed', level) && [data, bodyText, rawResponse].some(isPage))
  );
}

/** Clients word a lost network in more ways than can be listed. So `isOffline` counts as one too. */
export function readError(error: unknown, isOffline = false): Reading {
  const levels = levelsOf(error);
  const status = levels.map(statusOf).find(isStatus);
  const retryAfter =
    status! >= 400 ? levels.map(({ headers }) => retryAfterOf(headers)).find(Boolean) : undefined;
  const isTemporaryStatus = TEMPORARY_STATUSES.includes(status!) || status! >= 500 || !!retryAfter;
  const reading = { status, retryAfter, isAnswer: status !== 0, isUnparsed: false };

  if (status !== undefined && (status < 200 || status >= 300)) {
    // Against a status, only the outermost error's own name or code counts, and no message.
    return { ...reading, isTemporary: isTemporaryStatus || !!rowOf('lost', levels[0], '') };
  }
  // A 200 proves nothing: GraphQL's refusals come with one, and so does an answer that breaks off.
  const isUnparsed = levels.some((level) => rowOf('unparsed', level));
  const wasLost = levels.some(isLost) || (isOffline && !status && !isUnparsed);
  return {
    ...reading,
    isAnswer: !!status || !wasLost,
    isUnparsed,
    isTemporary: wasLost || levels.some((level) => showsPage(level) || rowOf('unavailable', level)),
  };
}
