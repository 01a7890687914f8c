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

/** The spans of the newest run. A watcher never ends, so it would keep the picture moving. */
function lastRun() {
  const rootId = Math.max(...trace.spans.map((span) => span.rootId));
  return trace.spans.filter((span) => span.rootId === rootId && span.kind !== 'watch').slice(-30);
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
