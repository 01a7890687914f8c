import { now, type Span } from './recorder.js';

/** One line of a waterfall. Its times count from the start of the first line. */
export interface Row {
  span: Span;
  depth: number;
  name: string;
  note: string;
  waitStart: number;
  start: number;
  end: number;
}

/** Control characters could drive a terminal or break XML. Bidi controls could reorder a line. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu;

const printable = (text: string): string =>
  text.replace(UNSAFE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);

export const formatTime = (ms: number): string =>
  ms < 10_000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`;

export function clip(text: string, length: number): string {
  const chars = Array.from(text);
  return chars.length > length ? `${chars.slice(0, length - 1).join('')}…` : text;
}

const nameOf = (span: Span): string => (span.name ? `${span.name}: ` : '') + describe(span);

function describe({ kind, label }: Span): string {
  if (!label) return kind;
  return kind === 'action' || kind === 'thunk' ? label : `${kind} ${label}`;
}

function outcomeOf(span: Span, cause: Span | undefined): string {
  const why = span.message ? `: ${span.message}` : '';
  if (span.phase === 'pending') return 'running';
  if (span.phase === 'error') return cause && cause !== span ? 'failed' : `FAILED${why}`;
  if (span.phase === 'aborted') return cause ? `aborted: ${nameOf(cause)} failed` : `aborted${why}`;
  return '';
}

function noteOf(span: Span, cause: Span | undefined, waited: number): string {
  const { attempt } = span;
  return [
    attempt && `attempt ${attempt}`,
    outcomeOf(span, cause),
    waited && `waited ${formatTime(waited)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Even a free slot takes a moment to get. That is no wait. */
const waitOf = ({ waited = 0 }: Span): number => (waited >= 5 ? waited : 0);

/** Puts each span below its parent. One whose parent is not among them starts a tree. */
export function layOut(spans: readonly Span[]): { rows: Row[]; total: number } {
  const time = now();
  const byId = new Map(spans.map((span) => [span.id, span]));
  const children = new Map<Span | undefined, Span[]>();
  let origin = Infinity;
  for (const span of spans) {
    const parent = byId.get(span.parentId!);
    if (!children.has(parent)) children.set(parent, []);
    children.get(parent)!.push(span);
    origin = Math.min(origin, span.start - waitOf(span));
  }

  const rows: Row[] = [];
  let total = 0;
  const add = (parent: Span | undefined, depth: number): void => {
    for (const span of children.get(parent) ?? []) {
      const start = span.start - origin;
      const end = (span.end ?? time) - origin;
      const name = printable(nameOf(span));
      const note = printable(noteOf(span, byId.get(span.causeId!), waitOf(span)));
      rows.push({ span, depth, name, note, waitStart: start - waitOf(span), start, end });
      total = Math.max(total, end);
      add(span, depth + 1);
    }
  };
  add(undefined, 0);
  return { rows, total };
}
