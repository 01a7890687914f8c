import { isPlainObject } from '../../core/input/values.js';
import { copyData } from './copyData.js';
import { isLocalId, isServerId } from './localIds.js';
import type { JobOutcome, JobRecord } from './record.js';

// Checks the records, and the outcomes of local ids, that come back from a storage.

/** Releases up to 0.4 stored arguments of any depth. This is 500 levels, and the record around them. */
const MOST_STORED_LEVELS = 501;

/** The arguments that may hold files: the job's own, and the joint one of its group. */
export type ArgName = 'arg' | 'mergedArg';

export interface StoredRecord extends JobRecord {
  /** In format 2, this has the flow's version, and `version` has one that no flow has. */
  flowVersion?: number;
  /** The arguments that hold files, and are therefore stored under keys of their own. */
  apart?: ArgName[];
}

/** What has become of a local id. */
export interface IdOutcome {
  id: string;
  /** The job that created it, and that job's `order`. */
  job: string;
  order: number;
  /** `unreadable` is never stored. */
  outcome: JobOutcome | 'unreadable';
  /** The flow has `serverId`, so the server will never know the local id. */
  isLocalOnly: boolean;
  serverId?: string | number;
  error?: unknown;
}

type Check = (value: unknown) => boolean;

const isString: Check = (value) => typeof value === 'string';
const isOutcome: Check = (value) => ['success', 'error', 'abort'].includes(value as string);
const isTrue: Check = (value) => value === true;
const areJobIds: Check = (value) => Array.isArray(value) && value.every(isString);
const isMapOf = (value: unknown, check: Check): boolean =>
  isPlainObject(value) && Object.values(value).every(check);

/** The check for each field that format 1 does not have. */
const ADDITIONS: Partial<Record<keyof StoredRecord, Check>> = {
  held: isPlainObject,
  statusKey: isString,
  creates: isLocalId,
  needs: (value) => isMapOf(value, isString),
  ids: (value) => isMapOf(value, isServerId),
  assigned: (value) => isMapOf(value, isServerId),
  merges: isTrue,
  group: (value) => areJobIds(Object(value).jobs),
  dropped: areJobIds,
  apart: (value) => Array.isArray(value) && value.every((name) => /^(arg|mergedArg)$/.test(name)),
};

function isSound(record: StoredRecord): boolean {
  const { format, flow, version, queue, order, stages, cancelled, stuck, outcome, held } = record;
  const states = stages.map(({ state }) => `${state} `).join('');
  const possibleStates = cancelled
    ? /^((un)?done |undoing )*(begun |refused )?$/
    : /^(done )*(begun )?$|^((un)?done |undoing )*refused $/;
  return (
    format === 1 &&
    [flow, queue].every(isString) &&
    [version, order].every(Number.isSafeInteger) &&
    stages.every(
      ({ name, since, round = 0 }) =>
        isString(name) && Number.isFinite(since) && Number.isSafeInteger(round),
    ) &&
    possibleStates.test(states) &&
    (!held || states.endsWith('begun ')) &&
    [undefined, true].includes(cancelled) &&
    (stuck === undefined || ['undoFailed', 'unstorable'].includes(stuck.reason)) &&
    (outcome === 'success'
      ? /^(done )+$/.test(states)
      : !('outcome' in record) || isOutcome(outcome)) &&
    Object.entries(ADDITIONS).every(
      ([field, check]) => !(field in record) || check(record[field as keyof StoredRecord]),
    )
  );
}

/** Reads a stored value, which is data or its JSON. Gives `undefined` if it is damaged. */
export function decode<T>(stored: unknown, read: (data: T) => T | false): T | undefined {
  try {
    const data = typeof stored === 'string' ? JSON.parse(stored) : stored;
    return read(copyData(data, '', true, MOST_STORED_LEVELS)) || undefined;
  } catch {
    return undefined;
  }
}

export const decodeRecord = (stored: unknown): StoredRecord | undefined =>
  decode<StoredRecord>(stored, ({ flowVersion, ...record }) => {
    if (flowVersion !== undefined) record.version = flowVersion;
    return isSound(record) && record;
  });

export const decodeIdOutcome = (id: string, stored: unknown): IdOutcome | undefined =>
  decode<IdOutcome>(
    stored,
    (data) =>
      data.id === id &&
      isString(data.job) &&
      Number.isSafeInteger(data.order) &&
      isOutcome(data.outcome) &&
      typeof data.isLocalOnly === 'boolean' &&
      (data.isLocalOnly && data.outcome === 'success') === isServerId(data.serverId) &&
      data,
  );
