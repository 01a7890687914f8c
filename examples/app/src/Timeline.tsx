import { useEffect, useState, useSyncExternalStore } from 'react';
import type { Observer } from 'redux-orchestra';
import { createTrace } from 'redux-orchestra/trace';
import { Card } from './Card';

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
  const svg = trace.toSvg(spans);
  return (
    <Card title="Timeline" hint="Whatever ran last">
      {/* toSvg escapes every label. */}
      <div className="scroll" tabIndex={0} dangerouslySetInnerHTML={{ __html: svg }} />
    </Card>
  );
}
