import { filesIn } from '../format/copyData.js';
import { type ArgName, decode, decodeRecord, type StoredRecord } from '../format/encoding.js';
import { namesUnder, prefixOf } from '../format/keys.js';
import { isUnreadable, type JobRecord, unreadable } from '../format/record.js';
import type { Change, KeyValues, WriteOptions } from './keyValues.js';
import { local } from './local.js';
import { Records } from './records.js';

// Job records in IndexedDB. Three things lie elsewhere than in a job's record:
//
// - An argument with files has a key of its own, since IndexedDB copies a file at every write.
// - A job that is made as the page is left goes to localStorage, since a browser may drop what a
//   closing page writes to IndexedDB. It moves over with its next write.
// - Progress that IndexedDB has no room for goes to a note in localStorage.

const ARG_NAMES: ArgName[] = ['arg', 'mergedArg'];

interface ProgressNote {
  /** The progress of the record that the note was written over. A note for any other is out of date. */
  base: string;
  record: StoredRecord;
}

const argOf = (record: JobRecord, name: ArgName): unknown =>
  name === 'arg' ? record.arg : record.group?.arg;

const withArg = (record: JobRecord, name: ArgName, arg: unknown): JobRecord =>
  name === 'arg'
    ? { ...record, arg }
    : { ...record, group: record.group && { ...record.group, arg } };

const withArgsOf = (record: JobRecord, other?: JobRecord): JobRecord =>
  ARG_NAMES.reduce((all, name) => withArg(all, name, other && argOf(other, name)), record);

const progressOf = ({ stages, cancelled, stuck, held, outcome }: JobRecord): string =>
  JSON.stringify([
    stages.map(({ state, since, round }) => [state, since, round]),
    [cancelled, stuck?.reason, !!held, outcome],
  ]);

/** Reads a byte of each file. One that the disk has lost would look like a network error for ever. */
async function hasSoundFiles(arg: unknown): Promise<boolean> {
  const files = filesIn(arg);
  try {
    await Promise.all(files.map((file) => file.slice(0, 1).arrayBuffer?.()));
    return files.length > 0;
  } catch {
    return false;
  }
}

export class DefaultRecords extends Records {
  private filePrefix: string;
  private notePrefix: string;
  /** The key of each argument that has one of its own, so that it is not written again. */
  private keysOfFiles = new WeakMap<object, string>();
  private jobsWithFiles = new Set<string>();

  constructor(
    storage: KeyValues,
    owner: string,
    rejected: Set<string>,
    private onDamage: (key: string) => void,
  ) {
    super(storage, owner, rejected);
    this.filePrefix = prefixOf(owner, 'files');
    this.notePrefix = prefixOf(owner, 'progress');
  }

  override async read(ids: string[]): Promise<(JobRecord | undefined)[]> {
    const values = await this.storage.get(ids.map((id) => this.prefix + id));
    return Promise.all(
      ids.map(async (id, index) => {
        const stored = this.decode(id, values[index] ?? local.get(this.prefix + id));
        const record = stored?.apart ? await this.readWithFiles(id) : stored;
        if (record && isUnreadable(record)) this.jobsWithFiles.add(id);
        return record && !isUnreadable(record) ? this.withNote(id, record) : record;
      }),
    );
  }

  override async write(id: string, record: JobRecord, options: WriteOptions = {}): Promise<void> {
    const { mayWrite } = options;
    const hasNewArg = options.hasNewArg || local.get(this.prefix + id) !== undefined;
    const withFiles = ARG_NAMES.filter((name) => filesIn(argOf(record, name)).length);
    const files = withFiles
      .map((name): [string, object] => [this.fileKeyOf(id, name), argOf(record, name) as object])
      .filter(([key, arg]) => this.keysOfFiles.get(arg) !== key);
    const rest = withFiles.reduce((all, name) => withArg(all, name, undefined), record);
    const main: Change = [
      this.prefix + id,
      withFiles.length ? { ...rest, apart: withFiles } : rest,
    ];
    if (withFiles.length) this.jobsWithFiles.add(id);
    await this.storage.change([...files, main], { mayWrite, hasNewArg });
    for (const [key, arg] of files) this.keysOfFiles.set(arg, key);
    if (mayWrite && !mayWrite()) return;
    local.remove(this.prefix + id);
    local.remove(this.notePrefix + id);
  }

  /** The note goes last, or a crash in between would leave the record without its progress. */
  override async remove(id: string): Promise<void> {
    local.remove(this.prefix + id);
    await super.remove(id);
    local.remove(this.notePrefix + id);
    this.jobsWithFiles.delete(id);
  }

  override writeAtOnce(id: string, record: JobRecord): boolean {
    return local.set(this.prefix + id, record);
  }

  override async writeProgressNote(id: string, record: JobRecord): Promise<boolean> {
    const [value] = await this.storage.get([this.prefix + id]);
    const base = decodeRecord(value);
    if (!base) return value === undefined && this.writeAtOnce(id, record);
    const note: ProgressNote = { base: progressOf(base), record: withArgsOf(record) };
    return local.set(this.notePrefix + id, note);
  }

  /** localStorage is listed first, so that a job which moves over meanwhile is not missed. */
  protected override async keys(): Promise<unknown[]> {
    const localKeys: unknown[] = local.keys();
    return Array.from(new Set(localKeys.concat(await super.keys())));
  }

  protected override keysOf(id: string): string[] {
    const names = this.jobsWithFiles.has(id) ? ARG_NAMES : [];
    return [this.prefix + id, ...names.map((name) => this.fileKeyOf(id, name))];
  }

  protected override leftoversIn(keys: readonly unknown[], unwanted: string[]): string[] {
    const jobs = new Set(namesUnder(this.prefix, keys));
    for (const id of unwanted) jobs.delete(id);
    const orphans = [this.filePrefix, this.notePrefix].flatMap((prefix) =>
      namesUnder(prefix, keys)
        .filter((name) => !jobs.has(name.split('/')[0]))
        .map((name) => prefix + name),
    );
    const leftovers = super.leftoversIn(keys, unwanted).concat(orphans);
    leftovers.forEach(local.remove);
    return leftovers;
  }

  private fileKeyOf(id: string, name: ArgName): string {
    return `${this.filePrefix}${id}/${name}`;
  }

  /** The record is read again with its files, since another tab may have removed both meanwhile. */
  private async readWithFiles(id: string): Promise<JobRecord | undefined> {
    this.jobsWithFiles.add(id);
    const keys = this.keysOf(id);
    const values = await this.storage.get(keys);
    const stored = this.decode(id, values[0]);
    if (!stored?.apart) return stored;
    const { apart: withFiles, ...rest } = stored;
    let record: JobRecord = rest;
    for (const name of withFiles) {
      const key = this.fileKeyOf(id, name);
      const arg = decode<object>(values[keys.indexOf(key)], (data) => data);
      if (!arg || !(await hasSoundFiles(arg))) return unreadable(key);
      this.keysOfFiles.set(arg, key);
      record = withArg(record, name, arg);
    }
    return record;
  }

  /** Without its note, a job repeats some requests under the same keys. That is better than no write. */
  private withNote(id: string, record: JobRecord): JobRecord {
    const key = this.notePrefix + id;
    const text = local.get(key);
    if (text === undefined) return record;
    const note = decode<ProgressNote>(text, (data) => !!decodeRecord(data.record) && data);
    if (!note) this.onDamage(key);
    return note?.base === progressOf(record) ? withArgsOf(note.record, record) : record;
  }
}
