import { useEffect, useRef, useState, useSyncExternalStore } from 'react';
import type { Observer } from 'redux-orchestra';
import { createTrace, type Span } from 'redux-orchestra/trace';

const trace = createTrace({ limit: 300 });
const listeners = new Set<() => void>();
let changes = 0;

function noteChange() {
  changes++;
  // A step may start while React renders, so React hears of it a little later.
  queueMicrotask(() => listeners.forEach((listener) => listener()));
}

export const observer: Observer = {
  onStart(step) {
    trace.observer.onStart?.(step);
    noteChange();
  },
  onEnd(step, outcome) {
    trace.observer.onEnd?.(step, outcome);
    noteChange();
  },
};

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/**
 * The spans of the newest run, and of what the outbox has done since it began. A watcher and the outbox
 * itself never end, so they would keep the picture moving.
 */
function lastRun() {
  const { spans } = trace;
  const rootId = Math.max(...spans.map((span) => span.rootId));
  const outboxId = [...spans].reverse().find((span) => span.kind === 'job')?.rootId;
  return spans
    .filter((span) => span.id >= rootId && [rootId, outboxId].includes(span.rootId))
    .filter((span) => span.kind !== 'watch' && span.kind !== 'outbox')
    .slice(-30);
}

/** Puts each span below its parent, with its depth. */
function nest(spans: Span[]) {
  const ids = new Set(spans.map((span) => span.id));
  const withChildren = (span: Span, depth: number): [Span, number][] => [
    [span, depth],
    ...spans
      .filter((one) => one.parentId === span.id)
      .flatMap((one) => withChildren(one, depth + 1)),
  ];
  return spans.filter((span) => !ids.has(span.parentId!)).flatMap((span) => withChildren(span, 0));
}

function noteOf({ id, phase, causeId = id, message, start, end }: Span) {
  const why = message ? `: ${message}` : '';
  if (phase === 'pending') return 'running';
  if (phase === 'error') return causeId === id ? `FAILED${why}` : 'failed';
  if (phase === 'aborted') return causeId === id ? `aborted${why}` : 'aborted';
  return `${Math.round(end! - start)} ms`;
}

export function Timeline() {
  useSyncExternalStore(subscribe, () => changes);
  const [, setTime] = useState(0);
  const spans = lastRun();
  const isRunning = spans.some((span) => span.phase === 'pending');
  // Only a bar that is still growing needs a clock.
  useEffect(() => {
    if (!isRunning) return;
    const timer = setInterval(() => setTime(Date.now()), 80);
    return () => clearInterval(timer);
  }, [isRunning]);

  const newestId = spans.at(-1)?.id;
  const newest = useRef<HTMLTableRowElement>(null);
  useEffect(() => void newest.current?.scrollIntoView({ block: 'nearest' }), [newestId]);

  const now = performance.now();
  const first = Math.min(...spans.map((span) => span.start));
  const last = Math.max(...spans.map((span) => span.end ?? now));
  const share = (ms: number) => `${(100 * ms) / (last - first || 1)}%`;
  return (
    <section aria-label="Timeline" className="timeline">
      <details open>
        <summary>Timeline of whatever ran last</summary>
        <div className="scroll" tabIndex={0}>
          <table>
            <tbody>
              {nest(spans).map(([span, depth]) => {
                const { id, kind, label, phase, start, end = now } = span;
                const name =
                  label && ['action', 'task'].includes(kind) ? label : `${kind} ${label}`;
                return (
                  <tr key={id} className={phase} ref={id === newestId ? newest : undefined}>
                    <th style={{ paddingLeft: `${depth}ch` }}>{name}</th>
                    <td>
                      <i style={{ marginLeft: share(start - first), width: share(end - start) }} />
                    </td>
                    <td title={noteOf(span)}>{noteOf(span)}</td>
                  </tr>
                );
              })}
            </tbody>
          </table>
        </div>
      </details>
    </section>
  );
}
