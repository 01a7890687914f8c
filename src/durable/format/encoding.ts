import { isPlainObject } from '../../core/input/values.js';
import { copyData } from './copyData.js';
import { isLocalId, isServerId } from './localIds.js';
import type { JobOutcome, JobRecord } from './record.js';

// Turns records and the outcomes of local ids into what a storage holds, and checks what comes back.
//
// A tab of release 0.3 may be open beside this one. It would send a record of format 2 wrongly, and
// would wait for ever behind one with another `format`. So such a record looks like format 1 of a
// flow's version that nobody has: the old tab keeps its place in the queue, and leaves it alone.

/** Releases up to 0.4 stored arguments of any depth. This is 500 levels, and the record around them. */
const MOST_STORED_LEVELS = 501;

const NO_FLOW_HAS = Number.MIN_SAFE_INTEGER;

/** The arguments that may hold files: the job's own, and the joint one of its group. */
export type ArgName = 'arg' | 'mergedArg';

export interface StoredRecord extends JobRecord {
  /** The flow's true version, in a record of format 2. */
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

/** The check for each field that makes a record one of format 2. */
const FORMAT_2: Partial<Record<keyof StoredRecord, Check>> = {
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

const FORMAT_2_FIELDS = /* @__PURE__ */ Object.keys(FORMAT_2) as (keyof StoredRecord)[];

export function encodeRecord(record: StoredRecord): StoredRecord {
  const isFormat2 =
    FORMAT_2_FIELDS.some((field) => record[field] !== undefined) ||
    record.stages.some(({ round }) => round);
  return isFormat2 ? { ...record, version: NO_FLOW_HAS, flowVersion: record.version } : record;
}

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
    FORMAT_2_FIELDS.every((field) => !(field in record) || FORMAT_2[field]!(record[field]))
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
