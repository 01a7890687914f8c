import { layOut } from './layout.js';
import type { Span } from './recorder.js';

interface Slice {
  id?: number;
  parentId?: number;
  name: string;
  cat: string;
  start: number;
  end: number;
  args?: object;
}

/**
 * Slices on one thread have to nest. Each goes right below its parent, or on a free thread. They come
 * in the order of their start, and this gives the thread of each.
 */
function assignThreads(slices: Slice[]): Map<Slice, number> {
  const threadOf = new Map<Slice, number>();
  const threadById = new Map<number | undefined, number>();
  /** For each thread, the slices that are open on it, outermost first. */
  const stacks: Slice[][] = [];
  const free: number[] = [];
  const byEnd = slices.slice().sort((a, b) => a.end - b.end);
  let ended = 0;

  const belowParent = (slice: Slice): number | undefined => {
    const thread = threadById.get(slice.parentId);
    const stack = thread === undefined ? [] : stacks[thread];
    for (let depth = stack.length; depth--;) {
      const { id, end } = stack[depth];
      if (id === slice.parentId && end >= slice.end) {
        stack.length = depth + 1;
        return thread;
      }
      if (end > slice.start) break;
    }
    return undefined;
  };
  const freeThread = (time: number): number => {
    while (byEnd[ended].end <= time && threadOf.has(byEnd[ended])) {
      const slice = byEnd[ended++];
      const thread = threadOf.get(slice)!;
      if (stacks[thread][0] !== slice) continue;
      stacks[thread] = [];
      free.push(thread);
    }
    return free.pop() ?? stacks.push([]) - 1;
  };

  for (const slice of slices) {
    const thread = belowParent(slice) ?? freeThread(slice.start);
    stacks[thread].push(slice);
    threadOf.set(slice, thread);
    if (slice.id !== undefined) threadById.set(slice.id, thread);
  }
  return threadOf;
}

export function toChromeTrace(spans: readonly Span[]): string {
  const micro = (ms: number): number => Math.round(ms * 1000);
  const slices = layOut(spans).rows.flatMap(({ span, name, note, waitStart, start, end }) => {
    const { id, parentId, kind, phase, attempt, message, causeId } = span;
    const args = { id, parentId, phase, attempt, message, causeId, note };
    const own: Slice = {
      id,
      parentId,
      name,
      cat: kind,
      start: micro(start),
      end: micro(end),
      args,
    };
    const wait: Slice = {
      name: `${name} (waiting)`,
      cat: 'wait',
      start: micro(waitStart),
      end: own.start,
    };
    return waitStart < start ? [wait, own] : [own];
  });

  const threadOf = assignThreads(slices.sort((a, b) => a.start - b.start));
  const traceEvents = slices.map((slice) => {
    const { name, cat, start, end, args } = slice;
    const tid = threadOf.get(slice)! + 1;
    return { name, cat, ph: 'X', ts: start, dur: end - start, pid: 1, tid, args };
  });
  return JSON.stringify({ traceEvents, displayTimeUnit: 'ms' });
}
