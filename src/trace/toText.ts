import { clip, formatTime, layOut } from './layout.js';
import type { Span } from './recorder.js';

const BAR_WIDTH = 30;
const NAME_WIDTH = 40;
const FILL = { success: '█', pending: '▒', error: '×', aborted: '░' };

export function toText(spans: readonly Span[]): string {
  const { rows, total } = layOut(spans);
  const names = rows.map(({ depth, name }) =>
    clip('  '.repeat(Math.min(depth, 12)) + name, NAME_WIDTH),
  );
  const width = names.reduce((widest, name) => Math.max(widest, name.length), 0);
  const column = (ms: number): number => Math.round((ms / (total || 1)) * BAR_WIDTH);

  const lines = rows.map(({ span, note, waitStart, start, end }, index) => {
    const first = Math.min(column(start), BAR_WIDTH - 1);
    const bar = ' '
      .repeat(Math.min(Math.max(column(waitStart), 0), first))
      .padEnd(first, '·')
      .padEnd(Math.max(column(end), first + 1), FILL[span.phase])
      .padEnd(BAR_WIDTH);
    const time = formatTime(end - start).padStart(8);
    return `${names[index].padEnd(width)} │${bar}│${time}  ${note}`.trimEnd();
  });
  return lines.join('\n');
}
