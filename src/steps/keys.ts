import { build } from '../core/builder.js';
import { mark, stop, type Frame } from '../core/frame.js';
import { checkString } from '../core/input.js';
import type { Prepared } from '../core/plan.js';
import { runSequence } from '../core/sequence.js';
import type { BuiltStep } from '../core/types.js';

/** What a store keeps under one key of one builder. It exists only while it is needed. */
export interface Entry<Own = unknown> {
  key: string;
  /** The builder's entries, this one among them. */
  siblings: Map<string, Entry>;
  /** The steps that run or wait under the key. */
  frames: Set<Frame>;
  /** The builder's own state. */
  own: Own | undefined;
  /** Set while the entry has to outlive its frames. Calling it ends that. */
  expire?: () => void;
}

declare module '../core/runtime.js' {
  interface Runtime {
    /** By builder, then by key. */
    entries?: Record<string, Map<string, Entry>>;
  }
}

declare module '../core/frame.js' {
  interface Frame {
    /** The entry that the steps below it are under. */
    entry?: Entry;
  }
}

/** Deletes an entry that nothing needs. */
export function tidy(entry: Entry): void {
  if (!entry.frames.size && !entry.expire) entry.siblings.delete(entry.key);
}

export function entryOf<Own>({ runtime }: Frame, kind: string, key: string): Entry<Own> {
  const siblings = ((runtime.entries ??= {})[kind] ??= new Map());
  let entry = siblings.get(key);
  if (!entry) siblings.set(key, (entry = { key, siblings, frames: new Set(), own: undefined }));
  return entry as Entry<Own>;
}

/** Keeps the frame under the entry until it has closed, its cleanup included. */
export function enter(frame: Frame, entry: Entry, onLeave?: () => void): void {
  entry.frames.add(frame);
  frame.entry = entry;
  frame.onClose = leave.bind(frame, entry, onLeave);
}

function leave(this: Frame, entry: Entry, onLeave?: () => void): void {
  this.entry = undefined;
  entry.frames.delete(this);
  tidy(entry);
  onLeave?.();
}

/** Makes a keyed builder's result. Below its own key it just runs the step: it would wait for itself. */
export function buildKeyed<T, Own>(
  kind: string,
  key: string,
  step: unknown,
  run: (frame: Frame, step: Prepared, entry: Entry<Own>) => void,
): BuiltStep<T> {
  checkString(key, `${kind}: key`);
  const runUnlessNested = (frame: Frame, inner: Prepared): void => {
    const entry = entryOf<Own>(frame, kind, key);
    let outer = frame.parent;
    while (outer && outer.entry !== entry) outer = outer.parent;
    if (outer) runSequence(frame, [inner]);
    else run(frame, inner, entry);
  };
  return build(kind, step, runUnlessNested, key);
}

/** Aborts frames as one, so that none of them goes on because another has ended. */
export function abortAll(frames: Iterable<Frame>, reason: string): void {
  const abort = { reason };
  const marked: Frame[] = [];
  for (const frame of frames) mark(frame, abort, marked);
  stop(marked, abort);
}
