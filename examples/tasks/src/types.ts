export interface Project {
  id: number;
  title: string;
  /** It rises with each change. A write names the version that the user saw. */
  version: number;
}

export interface Task extends Project {
  projectId: number;
  isDone: boolean;
  /** A URL, or the file until it is uploaded. */
  photo?: string | File | null;
}

export type Kind = 'project' | 'task';

/** A row as the screen has it. `key` stays when the row gets the server's id. */
export type Shown<Row> = Row & { key: string; isUnsent: boolean; hasProblem: boolean };

/** Names a row as the user saw it. */
export type Seen = Pick<Project, 'id' | 'version'>;

/** The body of an answer that refuses a write. A conflict has the server's row, and a project's unseen tasks. */
export interface Refusal {
  message: string;
  theirs?: Project | Task;
  tasks?: Task[];
}
