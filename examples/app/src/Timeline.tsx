import { useEffect, useState } from 'react';
import { createTrace } from 'redux-orchestra/trace';
import { Card } from './Card';

export const trace = createTrace({ limit: 300 });

function drawLastRun() {
  const { spans } = trace;
  const lastRun = Math.max(...spans.map((span) => span.rootId));
  return trace.toSvg(spans.filter((span) => span.rootId === lastRun));
}

export function Timeline() {
  const [svg, setSvg] = useState('');
  useEffect(() => {
    const timer = setInterval(() => setSvg(drawLastRun()), 80);
    return () => clearInterval(timer);
  }, []);
  return (
    <Card title="Timeline" hint="Whatever ran last">
      {/* toSvg escapes every label. */}
      <div className="scroll" tabIndex={0} dangerouslySetInnerHTML={{ __html: svg }} />
    </Card>
  );
}
