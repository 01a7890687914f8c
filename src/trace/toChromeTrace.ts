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

/** Slices on one thread have to nest. Each goes right below its parent, or on a free thread. */
function threadFor(slice: Slice, threads: Slice[][]): number {
  let free: number | undefined;
  for (const [index, stack] of threads.entries()) {
    const fits = (): boolean => {
      const top = stack[stack.length - 1];
      return top.id !== undefined && top.id === slice.parentId && top.end >= slice.end;
    };
    while (stack.length && !fits() && stack[stack.length - 1].end <= slice.start) stack.pop();
    if (!stack.length) free ??= index;
    else if (fits()) return index;
  }
  return free ?? threads.push([]) - 1;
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

  const threads: Slice[][] = [];
  const traceEvents = slices
    .sort((a, b) => a.start - b.start)
    .map((slice) => {
      const { name, cat, start, end, args } = slice;
      const thread = threadFor(slice, threads);
      threads[thread].push(slice);
      return { name, cat, ph: 'X', ts: start, dur: end - start, pid: 1, tid: thread + 1, args };
    });
  return JSON.stringify({ traceEvents, displayTimeUnit: 'ms' });
}
