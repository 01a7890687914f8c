import { clip, formatTime, layOut, type Row } from './layout.js';
import type { Span } from './recorder.js';

const WIDTH = 1000;
const BAR_LEFT = 270;
const BAR_WIDTH = 290;
const ROW_HEIGHT = 22;
const TOP = 32;
/** The width of a character of the 12px monospace font. */
const CHAR = 7.3;
const FILL = { success: '#2f855a', pending: '#2b6cb0', error: '#c53030', aborted: '#b7791f' };

const escape = (text: string): string =>
  text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);

function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${x.toFixed(1)}" y="${y}"${attributes}>${escape(content)}</text>`;
}

function bar(from: number, to: number, y: number, height: number, fill: string): string {
  const width = Math.max(to - from, 2).toFixed(1);
  return `<rect x="${from.toFixed(1)}" y="${y}" width="${width}" height="${height}" rx="2" fill="${fill}"/>`;
}

function drawRow(row: Row, y: number, xOf: (ms: number) => number): string {
  const { span, name, note, waitStart, start, end } = row;
  const left = 12 + Math.min(row.depth, 12) * 12;
  const noteLeft = BAR_LEFT + BAR_WIDTH + 80;
  const isBad = span.phase === 'error' || span.phase === 'aborted';
  return [
    `<g><title>${escape(`${name} ${note}`.trim())}</title>`,
    text(left, y + 15, clip(name, Math.floor((BAR_LEFT - left) / CHAR) - 1)),
    waitStart < start ? bar(xOf(waitStart), xOf(start), y + 9, 4, '#a0aec0') : '',
    bar(xOf(start), xOf(end), y + 5, 12, FILL[span.phase]),
    text(noteLeft - 12, y + 15, formatTime(end - start), ' text-anchor="end" fill="#4a5568"'),
    note &&
      text(
        noteLeft,
        y + 15,
        clip(note, Math.floor((WIDTH - noteLeft) / CHAR) - 1),
        isBad ? ` fill="${FILL[span.phase]}"` : '',
      ),
    '</g>',
  ].join('');
}

export function toSvg(spans: readonly Span[]): string {
  const { rows, total } = layOut(spans);
  const height = TOP + rows.length * ROW_HEIGHT + 10;
  const xOf = (ms: number): number => BAR_LEFT + (ms / (total || 1)) * BAR_WIDTH;
  const ticks = (total ? [0, total / 2, total] : []).map(
    (ms) =>
      `<path d="M${xOf(ms).toFixed(1)} ${TOP - 6}V${height - 6}" stroke="#e2e8f0"/>` +
      text(xOf(ms), TOP - 12, formatTime(ms), ' text-anchor="middle" fill="#4a5568"'),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="Timeline of ${rows.length} steps" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="12" fill="#1a202c">`,
    `<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>`,
    ...ticks,
    ...rows.map((row, index) => drawRow(row, TOP + index * ROW_HEIGHT, xOf)),
    '</svg>',
  ].join('\n');
}
