// Pure functions that put changes into the rows of a query's data, and take them out again.
import { createNextState } from '@reduxjs/toolkit';
import { type Fields, isPlainObject } from '../core/input/values.js';

export type Row = Fields;

/** What one write does to one row. */
export interface Change {
  kind: string;
  op: 'create' | 'update' | 'remove';
  /** The row's id, as text. */
  id: string;
  /** The whole row of a create, or the fields that an update sets. */
  row: Row;
  /** The row before an update, for a list that the update moves it into. */
  before?: Row;
  /** The server no longer has the row of this update, so it shows as a create would. */
  isOrphan?: boolean;
}

/** Where a query's data has the rows of one kind. */
export interface View {
  kind: { name: string; idField: string };
  /** Only a query for one row has it. */
  idOf?(arg: unknown): unknown;
  at?: string;
  fromList?: boolean;
  rows?(data: unknown): unknown;
  has?(row: Row, arg: unknown): boolean;
  first?: boolean;
  empty?: unknown;
}

/** One view of one query. */
export interface Target {
  view: View;
  arg: unknown;
  isInfinite: boolean;
  /** Gives a row's id as text, and the server's id for a local one that has it. */
  resolveId(id: unknown): string;
}

/** How to take back what changes have done to the row with this id. With neither field, it was added. */
export interface Undo {
  id: unknown;
  fields?: Row;
  removed?: { row: Row; page: number; index: number };
}

/** A place in a page, with its row before the changes and after them. */
interface Slot {
  base?: Row;
  row?: Row;
}

/** It throws for data of another shape than the view says. */
function rowsIn(view: View, page: unknown): Row[] {
  const place = view.at ? (page as Fields)?.[view.at] : view.rows ? view.rows(page) : page;
  if (page == null || (view.idOf && place === null)) return [];
  const { ids, entities } = Object(place) as { ids?: string[]; entities: Record<string, Row> };
  const rows = view.idOf ? [place] : Array.isArray(place) ? place : ids?.map((id) => entities[id]);
  if (rows?.every((row) => isPlainObject(row) && row[view.kind.idField] != null)) return rows;
  throw new TypeError(
    `Its data has no rows with the field "${view.kind.idField}" where they were declared.`,
  );
}

function withRows(view: View, page: unknown, rows: Row[]): unknown {
  if (page == null) return view.idOf || view.rows ? page : rows;
  if (view.idOf && !rows.length) return page;
  if (view.idOf) return view.at ? { ...page, [view.at]: rows[0] } : rows[0];
  if (!view.rows && Array.isArray(page)) return rows;
  return createNextState(page, (draft) => {
    const place = (view.rows ? view.rows(draft) : draft) as Fields | undefined;
    if (Array.isArray(place)) Object.assign(place, rows, { length: rows.length });
    else if (place) {
      place.ids = rows.map((row) => row[view.kind.idField]);
      place.entities = Object.fromEntries(rows.map((row) => [row[view.kind.idField], row]));
    }
  });
}

const pagesIn = ({ isInfinite }: Target, data: unknown): unknown[] =>
  isInfinite ? (data as { pages: unknown[] }).pages : [data];

const read = (target: Target, data: unknown): Row[][] =>
  pagesIn(target, data).map((page) => rowsIn(target.view, page));

function write(target: Target, data: unknown, rowsByPage: Row[][]): unknown {
  const pages = pagesIn(target, data).map((page, index) =>
    withRows(target.view, page, rowsByPage[index]),
  );
  return target.isInfinite ? { ...(data as object), pages } : pages[0];
}

/** Cached data never changes, so each page is indexed once. */
const indexes = /* @__PURE__ */ new WeakMap<object, Map<View, Map<string, Row>>>();

function rowsById(view: View, page: unknown): Map<string, Row> {
  const byView = indexes.get(Object(page)) ?? new Map<View, Map<string, Row>>();
  if (!byView.has(view))
    byView.set(view, new Map(rowsIn(view, page).map((row) => [`${row[view.kind.idField]}`, row])));
  indexes.set(Object(page), byView);
  return byView.get(view)!;
}

export function findRow(target: Target, data: unknown, id: string): Row | undefined {
  return pagesIn(target, data)
    .map((page) => rowsById(target.view, page).get(id))
    .find(Boolean);
}

export function hasOtherRow(view: View, page: unknown, other: unknown): boolean {
  const known = rowsById(view, other);
  return Array.from(rowsById(view, page).keys()).some((id) => !known.has(id));
}

/** Whether the data has the row of a change, or would get it. */
export const concerns = (change: Change, target: Target, data: unknown): boolean =>
  change.kind === target.view.kind.name &&
  !!(findRow(target, data, target.resolveId(change.id)) ?? rowAfter(change, undefined, target));

/** The row as a change leaves it, or `undefined` if the view does not have it then. */
function rowAfter(
  { op, row, before, isOrphan }: Change,
  old: Row | undefined,
  { view, arg }: Target,
): Row | undefined {
  const has = (one: Row): boolean => !view.idOf && (view.has?.(one, arg) ?? true);
  if (op === 'remove') return view.idOf && old;
  const next = { ...(old ?? before), ...row };
  if (!old) {
    const isNew = op === 'create' || (before && (isOrphan || !has(before)));
    return isNew && has(next) ? next : undefined;
  }
  // An update's id may come from a URL, as text.
  const { idField } = view.kind;
  if (String(old[idField]) === String(next[idField])) next[idField] = old[idField];
  return has(old) && !has(next) ? undefined : next;
}

function undosOf(pages: Slot[][], idField: string): Undo[] {
  const undos: Undo[] = [];
  pages.forEach((slots, page) => {
    let index = -1;
    for (const { base, row } of slots) {
      if (base) index++;
      if (base === row) continue;
      const id = (row ?? base!)[idField];
      if (!base) undos.push({ id });
      else if (!row) undos.push({ id, removed: { row: base, page, index } });
      else {
        const changed = Object.keys(row).filter((field) => row[field] !== base[field]);
        undos.push({
          id,
          fields: Object.fromEntries(changed.map((field) => [field, base[field]])),
        });
      }
    }
  });
  return undos;
}

/** It goes through the rows once, however many changes there are. */
export function applyChanges(
  target: Target,
  data: unknown,
  changes: Change[],
): { data: unknown; undos: Undo[] } {
  const { view, resolveId } = target;
  const own = changes.filter(({ kind }) => kind === view.kind.name);
  if (!own.length) return { data, undos: [] };
  const pages = read(target, data).map((rows) => rows.map((row): Slot => ({ base: row, row })));
  const byId = new Map(pages.flat().map((slot) => [resolveId(slot.row![view.kind.idField]), slot]));
  for (const change of own) {
    const id = resolveId(change.id);
    const slot = byId.get(id) ?? {};
    slot.row = rowAfter(change, slot.row, target);
    if (byId.has(id) || !slot.row) continue;
    byId.set(id, slot);
    if (view.first) pages[0]?.unshift(slot);
    else pages[pages.length - 1]?.push(slot);
  }
  const undos = undosOf(pages, view.kind.idField);
  const rows = pages.map((slots) => slots.flatMap<Row>(({ row }) => row ?? []));
  return { data: undos.length ? write(target, data, rows) : data, undos };
}

/** What the app has patched since into other fields and rows stays. */
export function takeBack(target: Target, data: unknown, undos: Undo[]): unknown {
  if (!undos.length) return data;
  const { idField } = target.view.kind;
  const open = new Map(undos.map((undo) => [undo.id, undo]));
  const restore = (row: Row): Row | [] => {
    const undo = open.get(row[idField]);
    open.delete(row[idField]);
    if (!undo || undo.removed) return row;
    if (!undo.fields) return [];
    const fields = Object.entries({ ...row, ...undo.fields });
    return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
  };
  const pages = read(target, data).map((rows) => rows.flatMap<Row>(restore));
  open.forEach(
    ({ removed }) => removed && pages[removed.page]?.splice(removed.index, 0, removed.row),
  );
  return write(target, data, pages);
}

/** A later page may bring a row that was added to an earlier one. The later stays. */
export function withoutDoubles(target: Target, data: unknown): unknown {
  const idOf = (row: Row): string => target.resolveId(row[target.view.kind.idField]);
  const pages = read(target, data);
  const rows = pages.flat();
  const last = new Map(rows.map((row) => [idOf(row), row]));
  if (last.size === rows.length) return data;
  return write(
    target,
    data,
    pages.map((page) => page.filter((row) => last.get(idOf(row)) === row)),
  );
}
