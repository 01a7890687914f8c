// Reads and checks what the app has declared with `createOffline`.
import {
  checkBoolean,
  checkFunction,
  checkMap,
  checkOptions,
  checkString,
} from '../core/input/checks.js';
import { type OptionChecks, refuse } from '../core/input/checks.js';
import { type OutboxOptions, outboxStep } from './outbox.js';
import type { Change, Row, View } from './overlay.js';
import { type Api, Endpoint, hasEndpoint } from './toolkit.js';
import type { OfflineOptions } from './types.js';

export interface RowKind {
  name: string;
  /** It counts from 0, and is part of the kind's local ids. */
  index: number;
  idField: string;
  versionField?: string;
}

/** A named mutation. */
export interface Write {
  kind: RowKind;
  op: Change['op'];
  endpoint: Endpoint;
  /** The app's callback: it gives a create's row, an update's fields, or a remove's id. */
  describe(arg: unknown, localId: number): unknown;
  /** The field of the result that has the row. */
  at?: string;
}

/** A named query. One that is only kept has no views. */
export interface Query {
  endpoint: Endpoint;
  views: View[];
}

export interface Declaration {
  api: Api;
  owner(state: unknown): unknown;
  outbox: Omit<OutboxOptions<unknown>, 'owner'>;
  kinds: Map<string, RowKind>;
  /** By the name of its durable flow. */
  writes: Map<string, Write>;
  /** By the name of its endpoint. */
  queries: Map<string, Query>;
}

/** The kind is the last two digits of a local id. */
const MOST_KINDS = 100;

const AT: OptionChecks = { at: checkString };
const ONE: OptionChecks = { ...AT, fromList: checkBoolean };
const LIST: OptionChecks = {
  rows: checkFunction,
  has: checkFunction,
  first: checkBoolean,
  empty: null,
};

export const flowNameOf = (api: Api, endpoint: string): string => `${api.reducerPath}/${endpoint}`;

function endpointOf(api: Api, name: string, isMutation: boolean): Endpoint {
  const place = `createOffline: the endpoint ${name}`;
  if (!hasEndpoint(api, name))
    refuse(
      place,
      'part of the API',
      undefined,
      'Check its name, and import the file that injects it first.',
    );
  const endpoint = new Endpoint(api, name);
  if (endpoint.isMutation === isMutation) return endpoint;
  const fix = 'Name a mutation in create, update or remove, and a query in list, one or keep.';
  return refuse(
    place,
    isMutation ? 'a mutation' : 'a query',
    isMutation ? 'a query' : 'a mutation',
    fix,
  );
}

function queryOf({ api, queries }: Declaration, name: string): Query {
  if (!queries.has(name)) queries.set(name, { endpoint: endpointOf(api, name, false), views: [] });
  return queries.get(name)!;
}

/** Gives the object whose methods the app chains to declare one kind. */
function builderFor(kind: RowKind, declaration: Declaration): object {
  const { api, writes } = declaration;
  const addWrite =
    (op: Write['op']) =>
    (name: string, describe: Write['describe'], options: { at?: string } = {}): object => {
      const place = `createOffline: ${op}('${name}')`;
      checkFunction(describe, `${place}: the callback`);
      checkOptions(options, `${place}: options`, AT);
      if (writes.has(flowNameOf(api, name))) refuse(place, 'the only use of that mutation', name);
      writes.set(flowNameOf(api, name), {
        kind,
        op,
        describe,
        endpoint: endpointOf(api, name, true),
        ...options,
      });
      return builder;
    };
  const setField = (field: 'idField' | 'versionField') => (name: string) => {
    checkString(name, `createOffline: the ${field}`);
    kind[field] = name;
    return builder;
  };
  const builder: object = {
    id: setField('idField'),
    version: setField('versionField'),
    create: addWrite('create'),
    update: addWrite('update'),
    remove: addWrite('remove'),
    list(name: string, options: Partial<View> = {}) {
      checkOptions(options, `createOffline: list('${name}'): options`, LIST);
      queryOf(declaration, name).views.push({ ...options, kind });
      return builder;
    },
    one(name: string, idOf: (arg: unknown) => Row, options: Partial<View> = {}) {
      checkFunction(idOf, `createOffline: one('${name}'): the callback`);
      checkOptions(options, `createOffline: one('${name}'): options`, ONE);
      queryOf(declaration, name).views.push({ ...options, kind, idOf });
      return builder;
    },
  };
  return builder;
}

export function declare(api: Api, options: OfflineOptions<never, unknown, string>): Declaration {
  if (typeof api?.enhanceEndpoints !== 'function')
    refuse('createOffline: api', 'the result of createApi', api);
  checkMap(options, 'createOffline: options', 'options');
  const { owner, rows, keep = [], flows = [], ...rest } = options;
  checkFunction(owner, 'createOffline: options.owner');
  checkFunction(rows, 'createOffline: options.rows');
  if (!Array.isArray(keep)) refuse('createOffline: options.keep', 'an array of query names', keep);
  const outbox = { ...rest, flows };
  // This checks the outbox's options now, and not at the first sign-in.
  outboxStep({ ...outbox, owner: '' });

  const declaration: Declaration = {
    api,
    owner,
    outbox,
    kinds: new Map(),
    writes: new Map(),
    queries: new Map(),
  };
  const byBuilder = new Map<unknown, RowKind>();
  const named = rows((): never => {
    const kind: RowKind = { name: '', index: byBuilder.size, idField: 'id' };
    const builder = builderFor(kind, declaration);
    byBuilder.set(builder, kind);
    return builder as never;
  });
  for (const [name, builder] of Object.entries(named ?? {})) {
    const kind =
      byBuilder.get(builder) ?? refuse(`createOffline: rows.${name}`, 'made with kind()', builder);
    declaration.kinds.set(name, Object.assign(kind, { name }));
  }
  if (declaration.kinds.size !== byBuilder.size || byBuilder.size > MOST_KINDS)
    refuse(
      'createOffline: the result of options.rows',
      `an object that names each kind, ${MOST_KINDS} at most`,
      named,
    );
  for (const name of keep) queryOf(declaration, name);
  return declaration;
}
