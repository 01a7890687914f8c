// All that this entry knows of RTK Query's inside.
import { defaultSerializeQueryArgs, NamedSchemaError } from '@reduxjs/toolkit/query';
import { type Awaitable, type Fields, hasOwn, ignore } from '../core/input/values.js';

/** What a base query or a `queryFn` gives. */
export interface Result {
  data?: unknown;
  error?: unknown;
  meta?: unknown;
}

export type BaseQuery = (request: unknown) => Awaitable<Result>;

export interface Store {
  dispatch(action: unknown): unknown;
  /** A store is known by this function, which is the same in every thunk. */
  getState(): unknown;
}

/** The second argument of a `queryFn`. */
export interface QueryContext extends Store {
  signal: AbortSignal;
  queryCacheKey?: string;
}

export type QueryFn = (
  arg: unknown,
  context: QueryContext,
  baseQuery: BaseQuery,
) => Promise<Result>;

export interface CacheEntry {
  endpointName: string;
  originalArgs: unknown;
  status: string;
  data?: unknown;
}

type Callback = (...args: unknown[]) => unknown;

export interface Api {
  reducerPath: string;
  endpoints: Record<string, { initiate: Callback }>;
  util: Record<
    'invalidateTags' | 'resetApiState' | 'patchQueryData' | 'getRunningQueryThunk',
    Callback
  >;
  enhanceEndpoints(options: { endpoints: Record<string, (definition: Fields) => void> }): unknown;
  injectEndpoints(options: object): unknown;
}

/** Keeps the app's definition, also when a hot reload calls `createOffline` again. */
const ORIGINAL = /* @__PURE__ */ Symbol.for('redux-orchestra/original') as unknown as string;

/** An endpoint as the app has defined it. */
export class Endpoint {
  readonly isMutation: boolean;
  readonly isInfinite: boolean;
  readonly hasMerge: boolean;
  private definition!: Fields;
  private own: Fields;

  constructor(
    private api: Api,
    readonly name: string,
  ) {
    // With a function, `enhanceEndpoints` hands out the very definition that RTK Query goes by.
    api.enhanceEndpoints({ endpoints: { [name]: (found) => (this.definition = found) } });
    this.own = (this.definition[ORIGINAL] ??= { ...this.definition }) as Fields;
    this.isMutation = this.own.type === 'mutation';
    this.isInfinite = !!this.own.infiniteQueryOptions;
    this.hasMerge = !!this.own.merge;
  }

  /** A `queryFn` skips both transforms but not the schemas, which would then see our local rows. */
  replace(queryFn: QueryFn, tags: (result: Result, arg: unknown) => unknown[]): void {
    Object.assign(this.definition, {
      query: undefined,
      rawResponseSchema: undefined,
      responseSchema: undefined,
      rawErrorResponseSchema: undefined,
      queryFn: (arg: unknown, context: QueryContext, _: unknown, baseQuery: BaseQuery) =>
        queryFn(arg, context, baseQuery),
      [this.tagsField]: (data: unknown, error: unknown, arg: unknown, meta: unknown) =>
        tags({ data, error, meta }, arg),
    });
  }

  async request(arg: unknown, context: QueryContext, baseQuery: BaseQuery): Promise<Result> {
    const { query, queryFn, extraOptions } = this.own as Record<string, Callback>;
    return query
      ? baseQuery(query(arg))
      : (queryFn(arg, context, extraOptions, baseQuery) as Result);
  }

  /** Does to a result what RTK Query would. It throws as a transform or a schema does. */
  async transform({ data, error, meta }: Result, arg: unknown): Promise<Result> {
    const { own } = this;
    const apply = (name: string, value: unknown): unknown =>
      own.query && own[name] ? (own[name] as Callback)(value, meta, arg) : value;
    if (error) {
      const raw = await this.parse('rawErrorResponse', error, meta);
      return { error: await apply('transformErrorResponse', raw), meta };
    }
    const raw = await this.parse('rawResponse', data, meta);
    return {
      data: await this.parse('response', await apply('transformResponse', raw), meta),
      meta,
    };
  }

  /** The tags that it provides, or invalidates. */
  tags({ data, error, meta }: Result, arg: unknown): unknown[] {
    const tags = this.own[this.tagsField];
    return (typeof tags === 'function' ? tags(data, error, arg, meta) : tags) ?? [];
  }

  /**
   * The base query is only reachable as a `queryFn`'s argument. So a mutation gets a twin, which lends
   * it for one try. The twin ends at once, or it would delay every invalidation.
   */
  addTwin(): void {
    const queryFn = (lend: Callback, context: unknown, _: unknown, baseQuery: unknown): Result => {
      lend(context, baseQuery);
      return { data: null };
    };
    // The outbox does the retrying.
    const extraOptions = {
      ...(this.own.extraOptions as object),
      maxRetries: 0,
      retryCondition: () => false,
    };
    this.api.injectEndpoints({
      overrideExisting: true,
      endpoints: (build: { mutation: Callback }) => ({
        [`${this.name}/send`]: build.mutation({ queryFn, extraOptions }),
      }),
    });
  }

  /** Undocumented: the base query uses the very `context` that the twin got, so `use` may change that. */
  borrowBaseQuery(
    store: Store,
    use: (context: QueryContext, baseQuery: BaseQuery) => Promise<Result>,
  ): Promise<Result> {
    const { initiate } = this.api.endpoints[`${this.name}/send`];
    return new Promise((resolve) => {
      const lend = (context: QueryContext, baseQuery: BaseQuery): void =>
        resolve(use(Object.assign(context, { endpoint: this.name }), baseQuery));
      store.dispatch(initiate(lend, { track: false }));
    });
  }

  private get tagsField(): string {
    return this.isMutation ? 'invalidatesTags' : 'providesTags';
  }

  private async parse(kind: string, value: unknown, meta: unknown): Promise<unknown> {
    const { [`${kind}Schema`]: schema, skipSchemaValidation: skip } = this.own;
    if (!schema || (Array.isArray(skip) ? skip.includes(kind) : skip)) return value;
    const parsed = await (schema as { '~standard': { validate(value: unknown): Fields } })[
      '~standard'
    ].validate(value);
    if (!parsed.issues) return parsed.value;
    throw new NamedSchemaError(parsed.issues as never, value, `${kind}Schema` as never, meta);
  }
}

export const hasEndpoint = (api: Api, name: string): boolean => hasOwn(api.endpoints, name);

/** Calls `before` ahead of each `initiate` of any endpoint, also of one that is injected later. */
export function watchCalls(api: Api, before: (name: string, arg: unknown) => void): void {
  const wrappers = new WeakSet<Callback>();
  const wrapAll = (): void => {
    for (const [name, endpoint] of Object.entries(api.endpoints)) {
      const { initiate } = endpoint;
      if (wrappers.has(initiate)) continue;
      endpoint.initiate = (arg, options) => (before(name, arg), initiate(arg, options));
      wrappers.add(endpoint.initiate);
    }
  };
  const { injectEndpoints } = api;
  api.injectEndpoints = (options) => (injectEndpoints(options), wrapAll(), api);
  wrapAll();
}

/** What names an answer, whatever the app's `serializeQueryArgs` leaves out. */
export const answerKeyOf = (endpointName: string, queryArgs: unknown): string =>
  defaultSerializeQueryArgs({ endpointName, queryArgs } as never);

/** One of the three actions of a query's request. */
export interface QueryAction {
  endpointName: string;
  queryCacheKey: string;
  phase: 'pending' | 'fulfilled' | 'rejected';
  /** It fetches one more page, which is joined to the pages as they were when it began. */
  isNextPage: boolean;
}

/** An API's cache in one store. */
export class Cache {
  constructor(
    private api: Api,
    private store: Store,
  ) {}

  get entries(): Record<string, CacheEntry | undefined> {
    return (this.store.getState() as Record<string, { queries: never }>)[this.api.reducerPath]
      .queries;
  }

  /** A request that its `condition` has refused does not count. */
  readAction({ type, meta }: { type: unknown; meta?: unknown }): QueryAction | undefined {
    if (!String(type).startsWith(`${this.api.reducerPath}/executeQuery/`)) return undefined;
    const { arg, requestStatus: phase, condition } = meta as { arg: QueryAction & Fields } & Fields;
    return condition ? undefined : ({ ...arg, phase, isNextPage: !!arg.direction } as QueryAction);
  }

  /** With an empty path, a patch leaves the entry's tags as they are. */
  setData({ endpointName, originalArgs }: CacheEntry, value: unknown): void {
    const patches = [{ op: 'replace', path: [], value }];
    this.store.dispatch(this.api.util.patchQueryData(endpointName, originalArgs, patches, false));
  }

  /** RTK Query takes a request for running until a moment after its last action. */
  refetch({ endpointName: name, originalArgs: arg }: CacheEntry, isWanted: () => boolean): void {
    const { api, store } = this;
    const options = { subscribe: false, forceRefetch: true };
    const send = (): unknown =>
      isWanted() && store.dispatch(api.endpoints[name].initiate(arg, options));
    const running = store.dispatch(api.util.getRunningQueryThunk(name, arg)) as
      Promise<unknown> | undefined;
    if (running) running.then(send, ignore);
    else send();
  }

  invalidate(tags: unknown[]): void {
    if (tags.length) this.store.dispatch(this.api.util.invalidateTags(tags));
  }

  reset(): void {
    this.store.dispatch(this.api.util.resetApiState());
  }
}
