import { build } from '../core/builder.js';
import { mark, stop, type Frame } from '../core/frame.js';
import { checkString } from '../core/input.js';
import type { Prepared } from '../core/plan.js';
import { runSequence } from '../core/sequence.js';
import type { BuiltStep } from '../core/types.js';

/** What a store keeps under one key of one builder. It exists only while it is needed. */
export interface Entry<Own = unknown> {
  /** The steps that run or wait under the key. */
  frames: Set<Frame>;
  /** The builder's own state. */
  own?: Own;
  /** Set while the entry has to outlive its frames. Calling it ends that. */
  expire?: () => void;
  /** Deletes the entry if nothing needs it. */
  tidy(): void;
}

declare module '../core/runtime.js' {
  interface Runtime {
    entries?: Map<string, Entry>;
  }
}

declare module '../core/frame.js' {
  interface Frame {
    /** The entry that the steps below it are under. */
    entryId?: string;
  }
}

export const entryId = (kind: string, key: string): string => `${kind} ${key}`;

/** Keeps the frame under an entry until it has closed, its cleanup included. */
export function enter<Own>(frame: Frame, id: string, onLeave?: () => void): Entry<Own> {
  const entries = (frame.runtime.entries ??= new Map());
  const entry: Entry<Own> = entries.get(id) ?? createEntry(entries, id);
  entry.frames.add(frame);
  frame.entryId = id;
  frame.onClose = () => {
    frame.entryId = undefined;
    entry.frames.delete(frame);
    entry.tidy();
    onLeave?.();
  };
  return entry;
}

function createEntry(entries: Map<string, Entry>, id: string): Entry {
  const entry: Entry = {
    frames: new Set(),
    tidy: () => entry.frames.size || entry.expire || entries.delete(id),
  };
  entries.set(id, entry);
  return entry;
}

/** Makes a keyed builder's result. Below its own key it just runs the step: it would wait for itself. */
export function buildKeyed<T>(
  kind: string,
  key: string,
  step: unknown,
  run: (frame: Frame, step: Prepared, id: string) => void,
): BuiltStep<T> {
  checkString(key, `${kind}: key`);
  const id = entryId(kind, key);
  const runUnlessNested = (frame: Frame, inner: Prepared): void => {
    let outer = frame.parent;
    while (outer && outer.entryId !== id) outer = outer.parent;
    if (outer) runSequence(frame, [inner]);
    else run(frame, inner, id);
  };
  return build(kind, step, runUnlessNested, key);
}

/** Aborts frames as one, so that none of them goes on because another has ended. */
export function abortAll(frames: Iterable<Frame>, reason: string): void {
  const abort = { reason };
  const stopped: Frame[] = [];
  for (const frame of frames) mark(frame, abort, stopped);
  stop(stopped, abort);
}
