import type { JobSummary } from 'redux-orchestra/durable';

/** The server's id, or a local id until the server has given one. */
export type Id = number | string;

/** A task, or a project if it has no `projectId`. */
export interface Row {
  id: Id;
  /** The id that the row was made with. It never changes. */
  localId: string;
  projectId?: Id;
  title: string;
  createdAt: number;
  /** The board's version after the row's last change. */
  version: number;
  isDone?: boolean;
  /** A URL, or the file until it is uploaded. */
  photo?: string | File | null;
  isDeleted?: boolean;
}

/** The argument of every write. Its `version` is the one that the user saw. */
export type Change = Partial<Row> & { id: Id };

/** A row as the screen shows it, with the jobs that are not sent yet. */
export type ShownRow = Row & { jobs: JobSummary<Change>[] };

export interface Board {
  version: number;
  rows: Row[];
}

/** There is no token once the server has ended the session. */
export interface Session {
  user?: string;
  token?: string;
}

/** RTK Query's error for a refused write. A conflict has the server's row. */
export interface Refusal {
  data?: { message?: string; theirs?: Row };
}
