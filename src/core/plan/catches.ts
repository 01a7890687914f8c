// The usual ways to run a child, for the `options` of `scope.run`.
import { Status, type Catches } from '../kernel/outcome.js';
import type { ChildOptions } from './scope.js';

/** Any failure but that for nesting too deep, which a handler would only set off again. */
export const isCatchable: Catches = (status, value) =>
  status >= Status.Failed &&
  !(value as { orchestraTooDeep?: boolean } | undefined)?.orchestraTooDeep;

export const CATCH_FAILURES: ChildOptions = { catches: isCatchable };

export const CATCH_FAILURES_AND_ABORTS: ChildOptions = {
  catches: (status, value) => status === Status.Aborted || isCatchable(status, value),
};

export const CATCH_ABORTS: ChildOptions = { catches: (status) => status === Status.Aborted };

export const CATCH_ALL: ChildOptions = { catches: () => true };

export const SHIELDED: ChildOptions = { isShielded: true };
